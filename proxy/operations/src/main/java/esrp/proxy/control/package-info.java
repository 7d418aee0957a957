/** What operators have ordered: closures, diversions and the service state, and putting each in force at its time. */
package esrp.proxy.control;
