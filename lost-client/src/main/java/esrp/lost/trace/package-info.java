/** Lets a program see the text of each LoST and HELD query and of its reply, as NENA i3 logging needs. */
package esrp.lost.trace;
