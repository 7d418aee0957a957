/** The second step: where the caller is, from the best source that answers within the deadline. */
package esrp.proxy.locate;
