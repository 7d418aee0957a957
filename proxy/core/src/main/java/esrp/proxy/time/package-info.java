/** Time as the core sees it: a clock that is passed in, one lane's timers, and memory that expires without timers. */
package esrp.proxy.time;
