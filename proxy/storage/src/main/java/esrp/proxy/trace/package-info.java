/** Each call's SIP, HELD and LoST messages: kept on disk, sent as HEP, and written as a capture file. */
package esrp.proxy.trace;
