/** The messages of LoST (RFC 5222): writing queries, reading replies, and turning a server's name into its URL. */
package esrp.lost.protocol;
