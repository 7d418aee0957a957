/** Policies, their rules and actions, and one call's way through them (NENA i3 §3.3.3). */
package esrp.proxy.esinet.policy.rules;
