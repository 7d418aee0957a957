/**
 * What the emergency-calling standards ask of a proxy, shown from the outside: as stories in memory, on messages
 * captured from real networks, over real sockets, and beside other SIP software.
 */
package esrp.proxy.conformance;
