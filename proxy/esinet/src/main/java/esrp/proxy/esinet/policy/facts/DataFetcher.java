package esrp.proxy.esinet.policy.facts;

import esrp.lost.http.AllowList;
import esrp.lost.http.Http;
import esrp.lost.http.HttpReply;
import esrp.lost.http.HttpRequest;
import esrp.proxy.call.Call;
import esrp.proxy.esinet.policy.port.RuleEvents;
import esrp.proxy.metrics.EnumCounter;
import io.micrometer.core.instrument.MeterRegistry;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Fetches additional data that came by reference. The URL is a stranger's, so the allow list applies. */
public record DataFetcher(
        Http http, AllowList allow, Duration timeout, RuleEvents events, EnumCounter<Result> results) {
    private static final Logger LOG = LoggerFactory.getLogger(DataFetcher.class);

    /** What came of a fetch. */
    public enum Result {
        OK,
        NOT_ALLOWED,
        FAILED
    }

    public static EnumCounter<Result> counter(MeterRegistry registry) {
        return new EnumCounter<>(
                registry,
                "esrp.additional.data.fetches",
                "References to additional data that were followed.",
                "result",
                Result.class);
    }

    CompletableFuture<HttpReply> fetch(Call call, String url) {
        CompletableFuture<HttpReply> reply =
                http.send(HttpRequest.get(url, timeout).withAllowList(allow));
        reply.thenAccept(answer -> results.increment(resultOf(answer)));
        try {
            reply.thenAccept(events.onDataQuery(call, url));
        } catch (RuntimeException e) {
            LOG.warn("A query for additional data was not logged", e);
        }
        return reply;
    }

    private static Result resultOf(HttpReply reply) {
        if (reply.failure() == HttpReply.Failure.NOT_ALLOWED) return Result.NOT_ALLOWED;
        return reply.ok() ? Result.OK : Result.FAILED;
    }
}
