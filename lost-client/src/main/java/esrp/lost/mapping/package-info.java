/**
 * Maps a service and a location to the URI that serves them. {@link esrp.lost.mapping.Mapper} is the port, and
 * {@link esrp.lost.mapping.LostClient} implements it from a cache, LoST servers and local boundaries. The package has no
 * sockets and no clock of its own: it works over {@code Http} and a {@link esrp.lost.mapping.Scheduler}.
 */
package esrp.lost.mapping;
