/** The 18 conditions of NENA i3 §3.3.3.1, compiled from JSON into tests of a call's facts. */
package esrp.proxy.esinet.policy.condition;
