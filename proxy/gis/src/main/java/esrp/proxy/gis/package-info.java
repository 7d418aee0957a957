/** Compiles the operator's GIS files into a map in the state folder, and keeps that map current. */
package esrp.proxy.gis;
