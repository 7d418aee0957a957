/** How routing rules reach the rest of the ESInet: the states that they read, and the events that they cause. */
package esrp.proxy.esinet.policy.port;
