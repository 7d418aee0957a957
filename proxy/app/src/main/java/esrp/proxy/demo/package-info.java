/**
 * The demo: the real proxy on loopback, serving a made-up county whose ECRF, LIS, PSAPs and callers come from
 * {@link esrp.proxy.demo.parts}. Each {@link esrp.proxy.demo.Story} shows one behaviour and checks it. The test call,
 * which uses the same caller on any proxy, is here too.
 */
package esrp.proxy.demo;
