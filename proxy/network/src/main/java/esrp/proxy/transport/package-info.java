/**
 * The sockets: SIP over UDP, TCP and TLS (RFC 3261 §18). It cuts what arrives into messages and hands each to its
 * call's lane, sends what the engines write, and keeps connections within their limits.
 */
package esrp.proxy.transport;
