package esrp.proxy.cluster;

import java.util.Map;

/**
 * What a node says of itself.
 *
 * @param beat differs in each report, so a node is judged alive without comparing clocks
 * @param calls for each queue that has any, ringing calls included
 */
record NodeReport(long beat, Map<String, Integer> calls) {}
