/**
 * Finds where a SIP URI's requests go (RFC 3263), and the addresses of HTTP servers, without blocking. Answers are
 * cached for their TTL, renewed in the background while in use, and kept when DNS stops answering.
 */
package esrp.proxy.dns;
