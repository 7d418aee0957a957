/** What a crashed vehicle sends and is told (RFC 8147): the minimum set of data of EN 15722, and the control block. */
package esrp.codec.ecall;
