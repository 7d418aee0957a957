/** The proxy as a user agent: the requests that it sends and serves itself, such as OPTIONS, SUBSCRIBE and NOTIFY. */
package esrp.proxy.agent;
