/**
 * The operator's JSON API, and the web console that is built on it. It reads what the proxy keeps anyway, which is its
 * meters, its queues and the file of call records, so the call path and the journal do no work for it.
 */
package esrp.proxy.admin;
