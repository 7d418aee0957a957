/**
 * JSON Web Signatures (RFC 7515) as NENA i3 §5.10 uses them: the flattened form, Ed448, and the signer's certificate
 * chain. Signing and verifying take milliseconds, so neither is done on a lane.
 */
package esrp.proxy.esinet.jws;
