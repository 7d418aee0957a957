/**
 * NENA i3 discrepancy reports, both ways. A lane only notes a problem in the {@code Gatherer}. One thread files it in the
 * {@code Register}, which is kept on disk, and the {@code Outbox} posts it.
 */
package esrp.proxy.esinet.discrepancy;
