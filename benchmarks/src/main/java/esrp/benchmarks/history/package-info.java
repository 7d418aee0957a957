/** A state's year of calls, indexed and searched by the real proxy. */
package esrp.benchmarks.history;
