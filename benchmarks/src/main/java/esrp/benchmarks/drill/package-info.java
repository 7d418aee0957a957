/**
 * Drills: the real proxy is overloaded, killed, cut off from its servers or given far too much, while SIPp calls through
 * it on loopback. Each prints its figures and says which of its criteria were missed.
 */
package esrp.benchmarks.drill;
