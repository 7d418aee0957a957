/** The subscriber: it watches each queue that has {@code subscribe: true}, and tells the farm and the rules what it hears. */
package esrp.proxy.esinet.state.downstream;
