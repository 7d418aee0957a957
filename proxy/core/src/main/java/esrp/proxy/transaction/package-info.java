/**
 * The four transaction machines of RFC 3261 §17, with RFC 6026's Accepted state. A transaction is an object only while
 * it has something to do; one that only absorbs retransmissions is a few bytes in {@code FinishedTransactions}.
 */
package esrp.proxy.transaction;
