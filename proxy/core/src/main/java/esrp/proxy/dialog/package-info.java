/**
 * Calls in progress: the signed Record-Route that keeps the proxy from being an open relay, the dialogs that hold
 * places in queues, the relaying of their requests, and the limit on location updates.
 */
package esrp.proxy.dialog;
