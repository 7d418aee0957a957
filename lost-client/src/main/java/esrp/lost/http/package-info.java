/**
 * A small HTTP/1.1 client for look-ups that have a deadline. {@link esrp.lost.http.Http} is the port that other code
 * uses, {@link esrp.lost.http.PooledHttp} implements it on Netty, and {@link esrp.lost.http.AllowList} says where a
 * stranger's URL may lead.
 */
package esrp.lost.http;
