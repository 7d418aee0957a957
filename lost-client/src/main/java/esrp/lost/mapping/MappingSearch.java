package esrp.lost.mapping;

import esrp.codec.location.Location;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/**
 * One request's way down the order of sources. For each location, and for the service and then its fallbacks, that is the
 * fresh cache, the ECRF and the {@link OfflineSources}. A server's default mapping comes last of all.
 */
final class MappingSearch {
    /** Further locations of a request are not tried. */
    private static final int MAX_LOCATIONS = 8;

    /** Once this part of the time-out has gone, the questions that are left are asked side by side. */
    private static final int HURRY_DIVISOR = 4;

    /** The same for a sub-service, which many servers do not know. */
    private static final int SUB_SERVICE_HURRY_DIVISOR = 8;

    private static final int MAX_SIDE_BY_SIDE = 8;

    /** One location and one service, with what has been asked and heard about them. */
    private static final class Inquiry {
        final Question question;
        boolean asked;

        @Nullable
        EcrfQuery query;

        @Nullable
        QueryOutcome outcome;

        @Nullable
        CompletableFuture<AddressMap.@Nullable Placed> address;

        Inquiry(Question question) {
            this.question = question;
        }

        boolean awaitsAddress() {
            return address != null && !address.isDone();
        }

        AddressMap.@Nullable Placed match() {
            return address == null || address.isCompletedExceptionally() ? null : address.getNow(null);
        }
    }

    private final CompletableFuture<MappingResult> result = new CompletableFuture<>();
    private final MappingRequest request;
    private final OfflineSources offline;
    private final EcrfServers ecrf;
    private final List<Inquiry> inquiries = new ArrayList<>(2);
    private final int perLocation;
    private Scheduler.Timer timer = () -> {};
    private long deadline;
    private int position;
    private boolean hurried;
    private @Nullable String problem;
    private @Nullable MappingResult lastResort;

    MappingSearch(MappingRequest request, OfflineSources offline, EcrfServers ecrf) {
        this.request = request;
        this.offline = offline;
        this.ecrf = ecrf;
        List<String> services = ServiceNames.withFallbacks(request.service());
        this.perLocation = services.size();
        List<Location> locations = request.locations();
        for (int i = 0; i < Math.min(MAX_LOCATIONS, locations.size()); i++) {
            for (String service : services) inquiries.add(new Inquiry(new Question(service, locations.get(i))));
        }
    }

    /** Goes through the remaining questions with the answers that are in hand. */
    MappingResult offline(@Nullable String why) {
        note(why);
        for (; position < inquiries.size(); position++) {
            MappingResult found = settle(inquiries.get(position));
            if (found != null) return found;
        }
        note(inquiries.isEmpty() ? "no location" : "no known area holds the location");
        boolean answered = ecrf.context.settings().get().servers().isEmpty()
                || inquiries.stream()
                        .map(MappingSearch::outcomeOf)
                        .allMatch(outcome -> outcome != null && outcome.isAnswer());
        return lastResort == null
                ? new MappingResult(null, MappingSource.NONE, problem, false, answered)
                : new MappingResult(lastResort.mapping(), lastResort.source(), problem, true, answered);
    }

    /** As {@link #offline}, once the local map has answered about each street address. */
    CompletableFuture<MappingResult> withoutServers(@Nullable String why, long timeout) {
        lookUpAddresses();
        if (inquiries.stream().noneMatch(Inquiry::awaitsAddress)) {
            return CompletableFuture.completedFuture(offline(why));
        }
        note(why);
        Scheduler scheduler = ecrf.context.scheduler();
        deadline = scheduler.nanoTime() + timeout;
        scheduler.execute(() -> guarded(() -> {
            timer = at(deadline, () -> complete(offline("the local map gave no answer in time")));
            finishIfLookedUp();
            inquiries.forEach(inquiry -> afterAddress(inquiry, this::finishIfLookedUp));
        }));
        return result;
    }

    private void finishIfLookedUp() {
        if (inquiries.stream().noneMatch(Inquiry::awaitsAddress)) complete(offline(null));
    }

    /** Beside any query, so that the answers are in hand when the ECRF's time is up. */
    private void lookUpAddresses() {
        for (Inquiry inquiry : inquiries) inquiry.address = offline.lookUp(inquiry.question);
    }

    private void afterAddress(Inquiry inquiry, Runnable next) {
        if (inquiry.address != null) {
            inquiry.address.whenComplete(
                    (match, bug) -> ecrf.context.scheduler().execute(() -> guarded(next)));
        }
    }

    /** May be called on any thread; all further work is on the scheduler. */
    CompletableFuture<MappingResult> online(long timeout) {
        lookUpAddresses();
        Scheduler scheduler = ecrf.context.scheduler();
        long now = scheduler.nanoTime();
        long hurryAt = now + timeout / (perLocation > 1 ? SUB_SERVICE_HURRY_DIVISOR : HURRY_DIVISOR);
        deadline = now + timeout;
        scheduler.execute(() -> guarded(() -> {
            advance();
            if (!result.isDone()) timer = at(hurryAt, () -> hurry(hurryAt, timeout));
        }));
        return result;
    }

    /** Settles the questions in order, as far as that takes no waiting. */
    private void advance() {
        if (ecrf.context.scheduler().nanoTime() - deadline >= 0) {
            complete(offline(QueryOutcome.NO_ANSWER));
            return;
        }
        for (; position < inquiries.size(); position++) {
            Inquiry inquiry = inquiries.get(position);
            if (inquiry.outcome == null && (inquiry.asked || offline.hit(inquiry.question) == null)) {
                if (!inquiry.asked && !ask(inquiry)) {
                    // By its turn, another caller's answer may have put this place in the cache.
                    ecrf.window.await(() -> guarded(this::advance));
                }
                return;
            }
            if (inquiry.outcome != null
                    && inquiry.outcome.kind() != QueryOutcome.Kind.MAPPED
                    && inquiry.awaitsAddress()) {
                afterAddress(inquiry, this::advance);
                return;
            }
            MappingResult found = settle(inquiry);
            if (found != null) {
                complete(found);
                return;
            }
        }
        complete(offline(null));
    }

    /** Stops waiting for one answer at a time, and asks the next questions side by side. */
    private void hurry(long due, long timeout) {
        // If this comes late, it is the scheduler that is behind, and more queries would only put it further behind.
        hurried = ecrf.context.scheduler().nanoTime() - due < timeout / 20;
        timer = at(deadline, () -> complete(offline(QueryOutcome.NO_ANSWER)));
        advance();
        int last = Math.min(inquiries.size(), position + MAX_SIDE_BY_SIDE);
        for (int next = position + 1; next < last && !result.isDone(); next++) {
            Inquiry inquiry = inquiries.get(next);
            if (offline.hit(inquiry.question) != null || !inquiry.asked && !ask(inquiry)) break;
        }
    }

    /** False if the window is full. */
    private boolean ask(Inquiry inquiry) {
        boolean shared = ecrf.isInFlight(inquiry.question);
        if (!shared && !(hurried ? ecrf.window.hasRoomForUrgent() : ecrf.window.hasRoom())) return false;
        inquiry.asked = true;
        inquiry.query = ecrf.ask(
                inquiry.question,
                request.callId(),
                request.incidentId(),
                outcome -> guarded(() -> {
                    // Another call's query ran out of that call's time; this one has some left for a query of its own.
                    inquiry.asked = !shared || outcome != QueryOutcome.TIMED_OUT;
                    inquiry.outcome = inquiry.asked ? outcome : null;
                    advance();
                }));
        return true;
    }

    /** The mapping for this question from the answers in hand, or null to go on to the next. */
    private @Nullable MappingResult settle(Inquiry inquiry) {
        QueryOutcome outcome = outcomeOf(inquiry);
        Lease lease = outcome == null ? null : outcome.lease();
        if (outcome != null) {
            note(outcome.problem());
            if (lease != null && outcome.kind() == QueryOutcome.Kind.MAPPED) {
                return new MappingResult(lease.mapping(), MappingSource.ECRF, problem);
            }
        }
        AddressMap.Placed match = inquiry.match();
        if (match != null && match.area() == null) {
            note("in the local map, " + match.basis() + " does not lie in one area");
        }
        MappingResult found = offline.atCentre(inquiry.question, match, problem);
        if (found == null && lastResort == null) {
            lastResort = lease != null
                    ? new MappingResult(lease.mapping(), MappingSource.ECRF, problem)
                    : offline.defaultMapping(inquiry.question);
        }
        // An area that the shape only reaches into comes after any that holds its centre, for whichever service.
        if ((position + 1) % perLocation == 0) {
            for (int i = position + 1 - perLocation; found == null && i <= position; i++) {
                QueryOutcome said = outcomeOf(inquiries.get(i));
                boolean denied = said != null && said.kind() == QueryOutcome.Kind.NOT_FOUND;
                found = offline.overlapped(inquiries.get(i).question, !denied, problem);
            }
        }
        return found;
    }

    private static @Nullable QueryOutcome outcomeOf(Inquiry inquiry) {
        return inquiry.outcome == null && inquiry.query != null ? inquiry.query.outcome : inquiry.outcome;
    }

    private Scheduler.Timer at(long time, Runnable work) {
        Scheduler scheduler = ecrf.context.scheduler();
        return scheduler.schedule(Math.max(0, time - scheduler.nanoTime()), () -> guarded(work));
    }

    private void complete(MappingResult found) {
        timer.cancel();
        result.complete(found);
    }

    private void note(@Nullable String next) {
        problem = problem == null ? next : problem;
    }

    private void guarded(Runnable work) {
        try {
            if (!result.isDone()) work.run();
        } catch (RuntimeException bug) {
            complete(LostClient.afterBug(bug));
        }
    }
}
