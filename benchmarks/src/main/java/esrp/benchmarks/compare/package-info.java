/** The side-by-side command, {@code benchmarks/compare}: what it measures, on which proxies, and how it reports. */
package esrp.benchmarks.compare;
