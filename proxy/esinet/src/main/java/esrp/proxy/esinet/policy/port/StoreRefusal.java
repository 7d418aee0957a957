package esrp.proxy.esinet.policy.port;

/**
 * A policy that the store gave and the proxy left out.
 *
 * @param owner the agency that it claims to be from, or "unknown"
 * @param entry what the store gave
 */
public record StoreRefusal(String policy, String owner, String reason, boolean isBadlySigned, String entry) {}
