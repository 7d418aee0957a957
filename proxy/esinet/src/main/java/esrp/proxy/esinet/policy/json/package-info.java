/** Reads a policy's JSON leniently, and says where it is wrong. */
package esrp.proxy.esinet.policy.json;
