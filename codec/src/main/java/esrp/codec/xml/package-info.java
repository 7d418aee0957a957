/**
 * A pull scanner for the XML that real equipment sends, and an escaper for the XML that is sent back. The scanner goes
 * on past damage, never reads a DTD, and expands no entity but XML's own.
 */
package esrp.codec.xml;
