/** Seeded runs of the real core in a faulty world, each judged by a referee. See docs/simulator.md. */
package esrp.proxy.simulator;
