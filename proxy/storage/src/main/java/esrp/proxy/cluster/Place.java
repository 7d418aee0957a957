package esrp.proxy.cluster;

/** A call's place in a queue, which is named by its URI's identity. It is all that other nodes learn of a call. */
record Place(String queue, long expiresMillis) {}
