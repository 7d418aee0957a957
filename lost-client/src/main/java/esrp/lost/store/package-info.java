/**
 * Keeps a copy of in-memory records in a persisted Chronicle Map, so that they outlive the process.
 *
 * <p>Chronicle Map is slow to open, and can block for a minute on a file that a killed process left locked or damaged.
 * So it never opens an old file here. Each value is a chunk that describes and checks itself; start-up reads the chunks
 * straight from the file, and the writer then builds a new map, which takes the old one's name once it is complete.
 */
package esrp.lost.store;
