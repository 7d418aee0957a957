/** The headers that NENA i3 asks for on every call: its identifiers, its priority and its history. */
package esrp.proxy.esinet.marking;
