/**
 * Serves what the proxy adds to a call by reference: locations (RFC 6753) and its own ProviderInfo (RFC 7852). Knowing
 * a location's address is the right to read it, so addresses cannot be guessed.
 */
package esrp.proxy.dataservice;
