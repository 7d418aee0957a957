/**
 * Why a call goes where it does. {@link esrp.proxy.explain.Explanation} puts a call's record into words, for the
 * console, the API and {@code esrp explain} alike. {@link esrp.proxy.explain.DryRun} gets such a record without placing
 * a call, by running the real core on a network that carries nothing.
 */
package esrp.proxy.explain;
