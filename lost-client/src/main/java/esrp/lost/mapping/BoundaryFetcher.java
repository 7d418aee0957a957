package esrp.lost.mapping;

import esrp.lost.mapping.MappingListener.EcrfResult;
import esrp.lost.protocol.Boundary;
import esrp.lost.protocol.LostQueries;
import esrp.lost.protocol.LostReply;
import esrp.lost.protocol.Offer.Reference;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;

/** Fetches boundaries that came by reference, each once however many ask. Runs on the scheduler. */
final class BoundaryFetcher {
    /** Past either bound, a mapping goes without its boundary. */
    private static final int MAX_FETCHES = 256;

    private static final int MAX_SHARERS = 1024;

    /** For each of the two servers. No call waits this long: it has its mapping already. */
    private static final long TIMEOUT = TimeUnit.SECONDS.toNanos(5);

    private final QueryContext context;
    private final Map<Reference, List<Consumer<Boundary>>> inFlight = new HashMap<>();

    BoundaryFetcher(QueryContext context) {
        this.context = context;
    }

    /** Asks the server that gave the mapping, then the reference's own source. A failure gives no boundary. */
    void fetch(Reference reference, String mappingServer, Consumer<Boundary> done) {
        List<Consumer<Boundary>> sharing = inFlight.get(reference);
        if (sharing == null ? inFlight.size() >= MAX_FETCHES : sharing.size() >= MAX_SHARERS) {
            done.accept(Boundary.NONE);
        } else if (sharing != null) {
            sharing.add(done);
        } else {
            List<Consumer<Boundary>> waiting = new ArrayList<>(List.of(done));
            inFlight.put(reference, waiting);
            Consumer<Boundary> finish = boundary -> {
                inFlight.remove(reference);
                waiting.forEach(each -> each.accept(boundary));
            };
            Runnable askSource = () -> new BoundaryRequest(reference, finish, () -> finish.accept(Boundary.NONE))
                    .conversation.askNamed(reference.source(), mappingServer);
            new BoundaryRequest(reference, finish, askSource).conversation.ask(mappingServer);
        }
    }

    private final class BoundaryRequest implements Conversation.Ending {
        final Conversation conversation;
        private final Consumer<Boundary> found;
        private final Runnable otherwise;
        private final Scheduler.Timer timer;

        BoundaryRequest(Reference reference, Consumer<Boundary> found, Runnable otherwise) {
            var message = new Conversation.QueryText(LostQueries.getServiceBoundary(reference.key()), null, null);
            this.conversation =
                    new Conversation(context, message, context.scheduler().nanoTime() + TIMEOUT, this);
            this.found = found;
            this.otherwise = otherwise;
            this.timer = context.scheduler().schedule(TIMEOUT, this::giveUp);
        }

        @Override
        public void replied(String url, LostReply reply) {
            if (reply.boundary().equals(Boundary.NONE)) {
                giveUp();
            } else {
                timer.cancel();
                found.accept(reply.boundary());
            }
        }

        @Override
        public void failed(EcrfResult result, String problem) {
            giveUp();
        }

        private void giveUp() {
            timer.cancel();
            conversation.cancel();
            otherwise.run();
        }
    }
}
