package esrp.proxy.call;

import esrp.codec.sip.SipUri;

/**
 * A queue that would have been offered the call, had it been open and had room.
 *
 * @param psap the PSAP among whose queues it was considered
 * @param calls how many calls it had
 * @param capacity 0 is no limit
 */
public record PassedOver(SipUri queue, SipUri psap, int tier, Why why, int calls, int capacity) {
    public enum Why {
        FULL,
        DOWN,
        CLOSED,
        OUT_OF_SERVICE,
        DIVERTED
    }
}
