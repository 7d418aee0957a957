/**
 * What both ends of a NENA i3 state subscription share: the event packages, their values and bodies, and the dialog.
 * {@code downstream} is the subscriber and {@code upstream} the notifier.
 */
package esrp.proxy.esinet.state;
