/** The ordinary log: lines on standard error, written by a thread of their own so that no lane waits for them. */
package esrp.proxy.log;
