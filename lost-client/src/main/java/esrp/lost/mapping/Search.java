package esrp.lost.mapping;

import esrp.lost.mapping.Query.Outcome;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.BiFunction;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** One request's way down the order of sources: for each question, the fresh cache, the ECRF, and the fallbacks. */
final class Search {

    /** The sources that answer at once. A fallback's result carries the problem that it is given. */
    record Sources(
            Function<Question, @Nullable Mapping> fresh,
            BiFunction<Question, @Nullable String, @Nullable MappingResult> fallback) {}

    private final CompletableFuture<MappingResult> result = new CompletableFuture<>();
    private final MappingRequest request;
    private final List<Question> questions;
    private final Sources sources;
    private int position;
    private @Nullable String problem;

    Search(MappingRequest request, Sources sources) {
        this.request = request;
        this.questions = Question.allOf(request);
        this.sources = sources;
    }

    /** Goes through the remaining questions without the ECRF. */
    MappingResult offline(@Nullable String why) {
        note(why);
        for (; position < questions.size(); position++) {
            Question question = questions.get(position);
            Mapping fresh = sources.fresh.apply(question);
            MappingResult found = fresh != null
                    ? new MappingResult(fresh, MappingSource.CACHE, problem)
                    : sources.fallback.apply(question, problem);
            if (found != null) {
                return found;
            }
        }
        note(questions.isEmpty() ? "no location" : "no known area holds the location");
        return new MappingResult(null, MappingSource.NONE, problem);
    }

    /** May be called on any thread; all further work is on the scheduler. */
    CompletableFuture<MappingResult> online(Ecrf ecrf, long timeout) {
        Scheduler scheduler = ecrf.means.scheduler();
        long deadline = scheduler.nanoTime() + timeout;
        scheduler.execute(() -> {
            Scheduler.Timer timer = scheduler.schedule(
                    Math.max(0, deadline - scheduler.nanoTime()),
                    () -> guarded(() -> result.complete(offline("ECRF: no answer in time"))));
            result.whenComplete((found, cancelled) -> timer.cancel());
            guarded(() -> ask(ecrf, deadline));
        });
        return result;
    }

    private void ask(Ecrf ecrf, long deadline) {
        if (position == questions.size() || ecrf.means.scheduler().nanoTime() - deadline >= 0) {
            result.complete(offline(position == questions.size() ? null : "ECRF: no answer in time"));
            return;
        }
        Question question = questions.get(position);
        Mapping fresh = sources.fresh.apply(question);
        if (fresh != null) {
            result.complete(new MappingResult(fresh, MappingSource.CACHE, problem));
            return;
        }
        boolean shared = ecrf.isInFlight(question);
        if (!shared && !ecrf.window.hasRoom()) {
            // By its turn, another caller's answer may have put this place in the cache.
            ecrf.window.await(() -> guarded(() -> ask(ecrf, deadline)));
            return;
        }
        ecrf.ask(
                question,
                request.callId(),
                request.incidentId(),
                outcome -> guarded(() -> {
                    // Another call's query ran out of that call's time; this one has some left for a query of its own.
                    if (shared && outcome.timedOut() || !settle(question, outcome)) {
                        ask(ecrf, deadline);
                    }
                }));
    }

    /** Completes the search, or moves it to the next question. */
    private boolean settle(Question question, Outcome outcome) {
        note(outcome.problem());
        Entry.Lease lease = outcome.lease();
        MappingResult found = lease != null
                ? new MappingResult(lease.mapping(), MappingSource.ECRF, problem)
                : sources.fallback.apply(question, problem);
        if (found == null) {
            position++;
            return false;
        }
        result.complete(found);
        return true;
    }

    private void note(@Nullable String next) {
        problem = problem == null ? next : problem;
    }

    private void guarded(Runnable step) {
        try {
            if (!result.isDone()) {
                step.run();
            }
        } catch (RuntimeException bug) {
            result.complete(LostClient.afterBug(bug));
        }
    }
}
