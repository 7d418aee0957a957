/** NENA i3 DequeueRegistration: a web service by which a trusted PSAP joins and leaves a queue while the proxy runs. */
package esrp.proxy.esinet.dequeue;
