/** Picks a PSAP's queue: tiers, weights, capacity and health, and the seam at which a policy names other PSAPs. */
package esrp.proxy.select;
