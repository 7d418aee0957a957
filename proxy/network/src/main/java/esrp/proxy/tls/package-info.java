/**
 * Turns the operator's PEM files into the TLS contexts that SIP, the HTTP client and the data service share, and lets a
 * reload replace them while connections stay up.
 */
package esrp.proxy.tls;
