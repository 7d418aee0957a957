/** Text where it lies in a buffer, and text files however an editor saved them. */
package esrp.codec.text;
