/**
 * Puts the parts together into a running proxy, and sees it through warm-up, reloads and draining. A feature joins in
 * up to three places: {@link esrp.proxy.server.Inputs} reads its files, {@code Parts} starts and reconfigures it, and
 * {@code Routing} gives it to each lane.
 */
package esrp.proxy.server;
