/**
 * The operator's JSON API, and the web console that is built on it. Each route names the role that it needs,
 * and runs on a thread of the API's own, so that no call waits for it.
 */
package esrp.proxy.admin;
