/**
 * The project's one HTTP server. It is small on purpose: whole requests, whole responses, a table of routes and optional
 * TLS. Each server has an event loop of its own, so nothing served here can delay a call.
 */
package esrp.proxy.http;
