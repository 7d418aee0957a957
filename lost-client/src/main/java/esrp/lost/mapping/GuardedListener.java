package esrp.lost.mapping;

import esrp.codec.sip.SipUri;
import esrp.lost.mapping.MappingListener.EcrfResult;
import esrp.lost.mapping.MappingListener.Event;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Keeps a listener that throws from breaking off a query or a change to the cache. */
record GuardedListener(MappingListener listener) implements MappingListener {
    private static final Logger LOG = LoggerFactory.getLogger(GuardedListener.class);

    @Override
    public void queried(String server, EcrfResult result, long nanos) {
        guarded(() -> listener.queried(server, result, nanos));
    }

    @Override
    public void happened(Event event) {
        guarded(() -> listener.happened(event));
    }

    @Override
    public void checked() {
        guarded(listener::checked);
    }

    @Override
    public void contradicted(Mapping cached, @Nullable SipUri instead) {
        guarded(() -> listener.contradicted(cached, instead));
    }

    @Override
    public void serviceNumber(String service, String number) {
        guarded(() -> listener.serviceNumber(service, number));
    }

    private static void guarded(Runnable call) {
        try {
            call.run();
        } catch (RuntimeException e) {
            LOG.warn("The mapping listener failed", e);
        }
    }
}
