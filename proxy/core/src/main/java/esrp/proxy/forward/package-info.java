/**
 * A call from its arrival to its final response. {@code CallSetup} is its state machine, and {@code Phase} has the
 * arrows. The {@code Router} names queue after queue, and a {@code Branch} is one queue's turn.
 */
package esrp.proxy.forward;
