/**
 * Lets several nodes count the same queues. A few times a second, on a thread of its own, each node writes its counts,
 * its calls and the BYEs that were not its own to Redis, and reads the others'. No call ever waits for any of it.
 */
package esrp.proxy.cluster;
