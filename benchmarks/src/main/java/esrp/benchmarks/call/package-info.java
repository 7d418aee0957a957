/** The standard call: its INVITE, and the service areas that it comes from. SIPp, the load generator and JMH share them. */
package esrp.benchmarks.call;
