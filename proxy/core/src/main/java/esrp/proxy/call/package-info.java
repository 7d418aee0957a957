/** What is known about a call, which each step adds to, and the ports through which the rest of the proxy hears of it. */
package esrp.proxy.call;
