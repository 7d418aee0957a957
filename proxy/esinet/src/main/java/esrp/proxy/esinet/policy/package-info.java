/**
 * The policy routing function of NENA i3: loads routing policies, keeps them up to date, and gives the core their rules.
 * {@code json} reads a policy, {@code condition} and {@code rules} compile and run it, {@code facts} is what it sees of a
 * call, {@code source} is where it comes from, and {@code port} is how it reaches the rest of the ESInet.
 */
package esrp.proxy.esinet.policy;
