/** The third step: from a call's locations to a PSAP's URI, through {@code lost-client}. */
package esrp.proxy.map;
