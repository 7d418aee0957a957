/**
 * The proxy without its sockets, threads or clock. One {@link esrp.proxy.core.ProxyCore} runs on each lane and sorts
 * its input; the {@link esrp.proxy.core.Node} holds what lanes share.
 */
package esrp.proxy.core;
