/** Meters whose labels come from enums: bounded, present from start-up, and free of look-ups on the call path. */
package esrp.proxy.metrics;
