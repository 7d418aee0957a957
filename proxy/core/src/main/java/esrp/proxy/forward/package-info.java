/**
 * A call from its arrival to its final response. {@code Journey} takes it through classify, locate and map;
 * {@code Delivery} offers it to queues until one answers; each {@code Attempt} is one queue's turn.
 */
package esrp.proxy.forward;
