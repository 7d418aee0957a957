/** Finds, counts and follows up the calls in the records, through an index that can always be made again. */
package esrp.proxy.history;
