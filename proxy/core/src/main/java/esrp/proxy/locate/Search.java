package esrp.proxy.locate;

import esrp.codec.ecall.Msd;
import esrp.codec.location.Location;
import esrp.codec.location.Pidf;
import esrp.codec.location.Point;
import esrp.lost.held.LocationAnswer;
import esrp.lost.held.Locations;
import esrp.proxy.call.Call;
import esrp.proxy.call.CallKind;
import esrp.proxy.call.LocationSource;
import esrp.proxy.call.Problem;
import esrp.proxy.time.Alarm;
import esrp.proxy.time.Timers;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** One call's race between its sources of location, under one deadline from the call's arrival (RFC 6881 ED-32). */
final class Search extends Alarm {
    /** How long references get before the LIS is asked too, and before a lesser answer in hand is taken. */
    private static final long PATIENCE = 250 * Timers.MILLISECOND;

    private static final int MAX_LOCATIONS = 8;

    /** {@code order} ranks locations from one source. */
    private record Found(
            LocationSource source, int order, List<Location> locations, Supplier<@Nullable Addition> added) {
        static final Comparator<Found> BEST_FIRST =
                Comparator.comparing(Found::source).thenComparingInt(Found::order);
    }

    private final Locator locator;
    private final Timers timers;
    private final Call call;
    private final long arrival;
    private final long deadline;
    private final Locator.Done done;
    private final List<Found> found = new ArrayList<>();
    private final TreeMap<Integer, CompletableFuture<LocationAnswer>> references = new TreeMap<>();
    private @Nullable CompletableFuture<LocationAnswer> lis;
    private boolean mayAskLis;
    private boolean finished;

    Search(Locator locator, Call call, long arrival, Locator.Done done) {
        this.locator = locator;
        this.timers = locator.lane.timers();
        this.call = call;
        this.arrival = arrival;
        this.deadline = arrival + locator.config.timeout().toNanos();
        this.done = done;
        // A stranger's test call must not be a way to ask where a subscriber is.
        this.mayAskLis = locator.config.lis() != null
                && (call.kind() != CallKind.TEST || call.source().isTrusted());
    }

    void start(Attachments attached) {
        step(() -> gather(attached));
    }

    /** Takes in what is new, and then decides whether to wait any longer. */
    private void step(Runnable news) {
        if (finished) {
            return;
        }
        try {
            news.run();
            review();
        } catch (RuntimeException e) {
            stop();
            done.recover(e);
} catch (Error e) {
stop();
done.recover(new IllegalStateException(e));
}
    }

    private void gather(Attachments attached) {
        attached.documents().forEach(pidf -> add(LocationSource.BODY, 0, pidf, () -> null));
        Msd msd = attached.msd();
        Point position = msd == null ? null : msd.position();
        if (msd != null && position != null) {
            found.add(new Found(
                    msd.trusted() ? LocationSource.MSD : LocationSource.GUESS,
                    Attachments.MAX_REFERENCES + 1,
                    List.of(position),
                    () -> locator.additions.ofMsd(call, position, msd.trusted())));
        }
        if (best() != LocationSource.BODY) {
            for (String url : attached.references()) {
                fetch(references.size() + 1, url);
            }
        }
    }

    private void add(LocationSource source, int order, Pidf pidf, Supplier<@Nullable Addition> added) {
        if (!pidf.locations().isEmpty()) {
            found.add(new Found(pidf.isGuess() ? LocationSource.GUESS : source, order, pidf.locations(), added));
        }
    }

    private void fetch(int order, String url) {
        CompletableFuture<LocationAnswer> answer =
                Presence.handles(url) ? locator.presence.fetch(url) : servers().dereference(url, timeLeft());
        references.put(order, answer);
        await(answer, Problem.REFERENCE_FAILED, result -> {
            references.remove(order);
            if (result.pidf() != null) {
                add(LocationSource.REFERENCE, order, result.pidf(), () -> null);
            }
        });
    }

    private void askLis() {
        mayAskLis = false;
        lis = servers().askLis(call.caller(), timeLeft());
        await(lis, Problem.LIS_FAILED, result -> {
            lis = null;
            if (result.pidf() != null) {
                add(
                        LocationSource.LIS,
                        Attachments.MAX_REFERENCES + 2,
                        result.pidf(),
                        () -> locator.additions.ofLis(result));
            }
        });
    }

    private void await(CompletableFuture<LocationAnswer> answer, Problem problem, Consumer<LocationAnswer> take) {
        locator.lane.whenDone(
                answer,
                result -> step(() -> {
                    LocationAnswer given = result != null ? result : LocationAnswer.failed("the look-up failed");
                    if (given.pidf() == null) {
                        call.note(problem, String.valueOf(given.problem()));
                    }
                    take.accept(given);
                }));
    }

    private Locations servers() {
        return locator.servers.forCall(call.callIdentifier(), call.incidentIdentifier());
    }

    // A little past the deadline, so that it is this search that calls time, and the miss is counted.
    private Duration timeLeft() {
        return Duration.ofNanos(Math.max(0, deadline - timers.now()) + PATIENCE);
    }

    @Override
    protected void onAlarm() {
        step(() -> {});
    }

    private void review() {
        boolean patient = timers.now() < arrival + PATIENCE;
        boolean beatsLis = best().compareTo(LocationSource.LIS) < 0;
        if (timers.now() >= deadline) {
            call.note(Problem.LOCATION_DEADLINE, "a source had not answered in time");
            finish();
            return;
        }
        if (mayAskLis && !beatsLis && (references.isEmpty() || !patient)) {
            askLis();
        }
        // RFC 6881 SP-18: the LIS's answer does not end the wait for the caller's own location.
        boolean waits = beatsLis ? patient && awaitsBetterReference() : !references.isEmpty() || lis != null;
        if (waits) {
            timers.at(patient ? Math.min(arrival + PATIENCE, deadline) : deadline, this);
        } else {
            finish();
        }
    }

    private LocationSource best() {
        found.sort(Found.BEST_FIRST);
        return found.isEmpty() ? LocationSource.NONE : found.get(0).source;
    }

    private boolean awaitsBetterReference() {
        return !references.isEmpty() && (best() == LocationSource.MSD || references.firstKey() < found.get(0).order);
    }

    private void stop() {
        finished = true;
        cancelAlarm();
        references.values().forEach(answer -> answer.cancel(false));
        if (lis != null) {
            lis.cancel(false);
        }
    }

    private void finish() {
        stop();
        Location fallback = locator.config.defaultFor(call.source().address().getAddress());
        if (found.isEmpty() && fallback != null) {
            found.add(new Found(
                    LocationSource.DEFAULT, 0, List.of(fallback), () -> locator.additions.ofDefault(call, fallback)));
        }
        LocationSource source = best();
        List<Location> locations = found.stream()
                .flatMap(one -> one.locations.stream())
                .distinct()
                .limit(MAX_LOCATIONS)
                .toList();
        call.located(source, locations, timers.tick() - arrival);
        done.onLocated(found.isEmpty() ? null : found.get(0).added.get());
    }
}
