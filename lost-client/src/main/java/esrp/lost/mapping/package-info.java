/**
 * Maps a service and a location to the URI that serves them. {@link esrp.lost.mapping.Mapper} is the port, and
 * {@link esrp.lost.mapping.LostClient} implements it from a cache, LoST servers and local boundaries. The package has no
 * sockets and no clock of its own: it works over {@code Http} and a {@link esrp.lost.mapping.Scheduler}.
 *
 * <p>To follow a request that misses the cache, read in this order:
 *
 * <ol>
 *   <li>{@code MappingSearch} tries each location and service in turn, and falls back on {@code OfflineSources}.
 *   <li>{@code EcrfQuery} puts one question to one server after another, each in a {@code Conversation}.
 *   <li>{@code Answers} and {@code MappingChoice} turn a reply into a {@code Statement}.
 *   <li>{@code Learner} decides what the statement changes in the {@code MappingCache}, and {@code Contradictions} what
 *       becomes of a boundary that it contradicts.
 * </ol>
 *
 * <p>An <i>entry</i> is a {@code CachedMapping}. Its <i>lease</i> is what a server said and when, and its <i>witness</i>
 * is the location that was asked about, the one place where the mapping is known to be true. The <i>holders</i> of a
 * location are the entries that hold its centre. Every query has an <i>order</i>, a rising number by which an answer
 * that was overtaken on its way is recognised.
 */
package esrp.lost.mapping;
