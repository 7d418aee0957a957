/**
 * SIP, read in place. {@link esrp.codec.sip.SipFramer} cuts a stream into messages, {@link esrp.codec.sip.SipMessage}
 * indexes one, small views decode a header when it is asked for, and {@link esrp.codec.sip.SipWriter} writes slices of
 * it with edits between them. Views are reused, belong to one thread and borrow their buffer.
 */
package esrp.codec.sip;
