/**
 * Makes several nodes one system. On a thread of its own, each node writes its counts, calls and operators' orders to
 * Redis, reads the others', and answers their API requests. No call ever waits for any of it.
 */
package esrp.proxy.cluster;
