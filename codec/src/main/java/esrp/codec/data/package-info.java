/**
 * Additional data about a call (RFC 7852 and its early draft): which blocks a call brings and where they are, and the
 * five standard blocks as typed values, decoded only on demand.
 */
package esrp.codec.data;
