/** The first step: what kind of call a request is, for which service, and whether it already says where it goes. */
package esrp.proxy.classify;
