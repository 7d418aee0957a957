/** The operator's own map at a large state's size, with generated data. */
package esrp.benchmarks.gis;
