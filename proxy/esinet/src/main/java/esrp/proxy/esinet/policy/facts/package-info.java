/** What conditions can ask about a call. Each fact is worked out when a rule first needs it, and once for the call. */
package esrp.proxy.esinet.policy.facts;
