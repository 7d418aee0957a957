/**
 * What outlives the process, in {@code state-dir}. There are two kinds of file, both versioned and checksummed: {@link
 * esrp.proxy.state.SmallFile}, replaced whole, and {@link esrp.proxy.state.AppendLog}. A disk that fails is reported and
 * tried again; it never stops the proxy. Everything here may wait for the disk, so no lane calls it.
 */
package esrp.proxy.state;
