/**
 * The notifier: it tells trusted peers this proxy's states, who else watches them, and of abandoned calls and rules'
 * notices. A subscription lives on the lane of its Call-ID, which looks at the states a few times a second, so a call
 * does no work for it.
 */
package esrp.proxy.esinet.state.upstream;
