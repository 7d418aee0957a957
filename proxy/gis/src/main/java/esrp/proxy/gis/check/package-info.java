/** Finds what in a map would send a call to the wrong PSAP, or to none. */
package esrp.proxy.gis.check;
