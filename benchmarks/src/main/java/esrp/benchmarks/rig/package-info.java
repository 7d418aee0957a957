/**
 * Real processes on loopback: the proxies under test, SIPp, the load generator and the ECRF, with the means to start, pin,
 * measure and kill them. It needs Linux. Everything that a {@link esrp.benchmarks.rig.Rig} starts ends when it closes.
 */
package esrp.benchmarks.rig;
