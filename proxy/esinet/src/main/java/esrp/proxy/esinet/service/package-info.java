/** What NENA's web services have in common. */
package esrp.proxy.esinet.service;
