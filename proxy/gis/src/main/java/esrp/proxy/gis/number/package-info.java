/** The places of routing numbers (ESRK, pANI), from a CSV file as a spreadsheet saves it. */
package esrp.proxy.gis.number;
