/** The features of a GIS file, whatever its format: their fields, their dates, and what is wrong with them. */
package esrp.lost.feature;
