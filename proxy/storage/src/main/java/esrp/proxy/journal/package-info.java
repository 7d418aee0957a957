/**
 * The second ring. Lanes drop off what they have finished with; one thread collects it every 150 ms, saves the
 * calls in progress, turns each finished set-up into a JSON record, and tells whoever has subscribed.
 */
package esrp.proxy.journal;
