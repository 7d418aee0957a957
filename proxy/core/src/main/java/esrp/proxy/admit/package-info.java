/** Overload control: which new requests a lane that has fallen behind turns away, and RFC 7339 in both directions. */
package esrp.proxy.admit;
