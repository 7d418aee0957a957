/** Reads GIS files as they are delivered, and tells what part each feature plays in NENA's data model. */
package esrp.proxy.gis.file;
