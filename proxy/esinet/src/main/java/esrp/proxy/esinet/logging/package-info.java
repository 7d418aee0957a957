/**
 * NENA i3 LogEvents. A lane copies what happened into a ring. One thread turns that into JSON and appends it to a spool
 * on disk for each logging service, and each service has a thread that signs and posts what its spool holds.
 */
package esrp.proxy.esinet.logging;
