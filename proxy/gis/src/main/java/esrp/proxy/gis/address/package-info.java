/**
 * Finds the area of a street address. {@link esrp.proxy.gis.address.AddressCompiler} notes once which areas hold each
 * address point and each side of a centreline, and {@link esrp.proxy.gis.address.AddressIndex} reads that from a
 * Chronicle Map. Both reduce names in the same way, so an address matches however it is written.
 */
package esrp.proxy.gis.address;
