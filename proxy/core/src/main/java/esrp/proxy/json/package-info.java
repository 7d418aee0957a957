/** What the readers and writers of JSON share. */
package esrp.proxy.json;
