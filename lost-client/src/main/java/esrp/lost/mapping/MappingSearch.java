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

    private static final class Step {
        final Question question;
        boolean asked;

        @Nullable
        EcrfQuery query;

        @Nullable
        QueryOutcome outcome;

        @Nullable
        CompletableFuture<Addresses.@Nullable Match> address;

        Step(Question question) {
            this.question = question;
        }

        boolean awaitsAddress() {
            return address != null && !address.isDone();
        }

        Addresses.@Nullable Match match() {
            return address == null || address.isCompletedExceptionally() ? null : address.getNow(null);
        }
    }

    private final CompletableFuture<MappingResult> result = new CompletableFuture<>();
    private final MappingRequest request;
    private final OfflineSources known;
    private final EcrfServers ecrf;
    private final List<Step> steps = new ArrayList<>(2);
    private final int stepsPerLocation;
    private Scheduler.Timer timer = () -> {};
    private long deadline;
    private int position;
    private boolean hurried;
    private @Nullable String problem;
    private @Nullable MappingResult lastResort;

    MappingSearch(MappingRequest request, OfflineSources known, EcrfServers ecrf) {
        this.request = request;
        this.known = known;
        this.ecrf = ecrf;
        List<String> services = ServiceNames.withFallbacks(request.service());
        this.stepsPerLocation = services.size();
        List<Location> locations = request.locations();
        for (int i = 0; i < Math.min(MAX_LOCATIONS, locations.size()); i++) {
            for (String service : services) steps.add(new Step(new Question(service, locations.get(i))));
        }
    }

    /** Goes through the remaining questions with the answers that are in hand. */
    MappingResult offline(@Nullable String why) {
        note(why);
        for (; position < steps.size(); position++) {
            MappingResult found = settle(steps.get(position));
            if (found != null) return found;
        }
        note(steps.isEmpty() ? "no location" : "no known area holds the location");
        boolean answered = ecrf.means.settings().get().servers().isEmpty()
                || steps.stream()
                        .map(MappingSearch::outcomeOf)
                        .allMatch(outcome -> outcome != null && outcome.isAnswer());
        return lastResort == null
                ? new MappingResult(null, MappingSource.NONE, problem, false, answered)
                : new MappingResult(lastResort.mapping(), lastResort.source(), problem, true, answered);
    }

    /** As {@link #offline}, once the local map has answered about each street address. */
    CompletableFuture<MappingResult> withoutServers(@Nullable String why, long timeout) {
        lookUpAddresses();
        if (steps.stream().noneMatch(Step::awaitsAddress)) return CompletableFuture.completedFuture(offline(why));
        note(why);
        Scheduler scheduler = ecrf.means.scheduler();
        deadline = scheduler.nanoTime() + timeout;
        scheduler.execute(() -> guarded(() -> {
            timer = at(deadline, () -> complete(offline("the local map gave no answer in time")));
            finishIfLookedUp();
            steps.forEach(step -> afterAddress(step, this::finishIfLookedUp));
        }));
        return result;
    }

    private void finishIfLookedUp() {
        if (steps.stream().noneMatch(Step::awaitsAddress)) complete(offline(null));
    }

    /** Beside any query, so that the answers are in hand when the ECRF's time is up. */
    private void lookUpAddresses() {
        for (Step step : steps) step.address = known.lookUp(step.question);
    }

    private void afterAddress(Step step, Runnable next) {
        if (step.address != null) {
            step.address.whenComplete((match, bug) -> ecrf.means.scheduler().execute(() -> guarded(next)));
        }
    }

    /** May be called on any thread; all further work is on the scheduler. */
    CompletableFuture<MappingResult> online(long timeout) {
        lookUpAddresses();
        Scheduler scheduler = ecrf.means.scheduler();
        long now = scheduler.nanoTime();
        long hurryAt = now + timeout / (stepsPerLocation > 1 ? SUB_SERVICE_HURRY_DIVISOR : HURRY_DIVISOR);
        deadline = now + timeout;
        scheduler.execute(() -> guarded(() -> {
            advance();
            if (!result.isDone()) timer = at(hurryAt, () -> hurry(hurryAt, timeout));
        }));
        return result;
    }

    /** Settles the questions in order, as far as that takes no waiting. */
    private void advance() {
        if (ecrf.means.scheduler().nanoTime() - deadline >= 0) {
            complete(offline(QueryOutcome.NO_ANSWER));
            return;
        }
        for (; position < steps.size(); position++) {
            Step step = steps.get(position);
            if (step.outcome == null && (step.asked || known.hit(step.question) == null)) {
                if (!step.asked && !ask(step)) {
                    // By its turn, another caller's answer may have put this place in the cache.
                    ecrf.window.await(() -> guarded(this::advance));
                }
                return;
            }
            if (step.outcome != null && step.outcome.kind() != QueryOutcome.Kind.MAPPED && step.awaitsAddress()) {
                afterAddress(step, this::advance);
                return;
            }
            MappingResult found = settle(step);
            if (found != null) {
                complete(found);
                return;
            }
        }
        complete(offline(null));
    }

    private void hurry(long due, long timeout) {
        // If this comes late, it is the scheduler that is behind, and more queries would only put it further behind.
        hurried = ecrf.means.scheduler().nanoTime() - due < timeout / 20;
        timer = at(deadline, () -> complete(offline(QueryOutcome.NO_ANSWER)));
        advance();
        int last = Math.min(steps.size(), position + MAX_SIDE_BY_SIDE);
        for (int next = position + 1; next < last && !result.isDone(); next++) {
            Step step = steps.get(next);
            if (known.hit(step.question) != null || !step.asked && !ask(step)) break;
        }
    }

    /** False if the window is full. */
    private boolean ask(Step step) {
        boolean shared = ecrf.isInFlight(step.question);
        if (!shared && !(hurried ? ecrf.window.hasRoomForUrgent() : ecrf.window.hasRoom())) return false;
        step.asked = true;
        step.query = ecrf.ask(
                step.question,
                request.callId(),
                request.incidentId(),
                outcome -> guarded(() -> {
                    // Another call's query ran out of that call's time; this one has some left for a query of its own.
                    step.asked = !shared || outcome != QueryOutcome.TIMED_OUT;
                    step.outcome = step.asked ? outcome : null;
                    advance();
                }));
        return true;
    }

    private @Nullable MappingResult settle(Step step) {
        QueryOutcome outcome = outcomeOf(step);
        Lease lease = outcome == null ? null : outcome.lease();
        if (outcome != null) {
            note(outcome.problem());
            if (lease != null && outcome.kind() == QueryOutcome.Kind.MAPPED) {
                return new MappingResult(lease.mapping(), MappingSource.ECRF, problem);
            }
        }
        Addresses.Match match = step.match();
        if (match != null && match.area() == null) {
            note("in the local map, " + match.basis() + " does not lie in one area");
        }
        MappingResult found = known.atCentre(step.question, match, problem);
        if (found == null && lastResort == null) {
            lastResort = lease != null
                    ? new MappingResult(lease.mapping(), MappingSource.ECRF, problem)
                    : known.defaultMapping(step.question);
        }
        // An area that the shape only reaches into comes after any that holds its centre, for whichever service.
        if ((position + 1) % stepsPerLocation == 0) {
            for (int i = position + 1 - stepsPerLocation; found == null && i <= position; i++) {
                QueryOutcome said = outcomeOf(steps.get(i));
                boolean denied = said != null && said.kind() == QueryOutcome.Kind.NOT_FOUND;
                found = known.overlapped(steps.get(i).question, !denied, problem);
            }
        }
        return found;
    }

    private static @Nullable QueryOutcome outcomeOf(Step step) {
        return step.outcome == null && step.query != null ? step.query.outcome : step.outcome;
    }

    private Scheduler.Timer at(long time, Runnable step) {
        Scheduler scheduler = ecrf.means.scheduler();
        return scheduler.schedule(Math.max(0, time - scheduler.nanoTime()), () -> guarded(step));
    }

    private void complete(MappingResult found) {
        timer.cancel();
        result.complete(found);
    }

    private void note(@Nullable String next) {
        problem = problem == null ? next : problem;
    }

    private void guarded(Runnable step) {
        try {
            if (!result.isDone()) step.run();
        } catch (RuntimeException bug) {
            complete(LostClient.afterBug(bug));
        }
    }
}
