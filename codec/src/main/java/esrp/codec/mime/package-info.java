/**
 * A SIP message's body as a flat list of parts (RFC 2046, RFC 5621), found even when the multipart around them is
 * damaged, and the one edit that a proxy makes to a body: adding a part.
 */
package esrp.codec.mime;
