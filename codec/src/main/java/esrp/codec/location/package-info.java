/**
 * Where a caller is: the shapes of RFC 5491 and the civic addresses of RFC 5139, as immutable values, with the readers
 * and writers of their XML and of the PIDF-LO documents (RFC 4119) that carry them.
 */
package esrp.codec.location;
