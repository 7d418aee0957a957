/** The real core in memory, on a hand-advanced clock, with callers, PSAPs and servers that a test scripts. */
package esrp.proxy.story;
