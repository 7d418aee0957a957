/**
 * The threads. A lane is one Netty event loop, one Disruptor ring and one engine. Each turn of the loop reads the
 * sockets, drains the ring into the engine, fires its timers and flushes what it wrote. A call's lane is chosen by its
 * Call-ID, so its state needs no locks.
 */
package esrp.proxy.lane;
