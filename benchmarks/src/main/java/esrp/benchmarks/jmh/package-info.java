/** JMH suites for the parsers, the cache, policies and a whole call in memory. */
package esrp.benchmarks.jmh;
