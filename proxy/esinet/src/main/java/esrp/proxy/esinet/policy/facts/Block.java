package esrp.proxy.esinet.policy.facts;

import esrp.codec.data.BlockRef;
import esrp.codec.data.DataBlock;
import esrp.codec.data.Purpose;
import esrp.lost.http.HttpReply;
import esrp.proxy.call.Call;
import esrp.proxy.call.Problem;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** One block of additional data, which came by value or can be fetched. Only the call's lane uses it. */
public final class Block {
    private final BlockRef reference;
    private Purpose purpose;
    private @Nullable Document content;
    private @Nullable CompletableFuture<HttpReply> reply;
    private boolean awaited;

    Block(BlockRef reference) {
        this.reference = reference;
        this.purpose = reference.purpose();
        this.awaited = reference.content() == null && reference.url() != null;
        byte[] bytes = reference.content();
        if (bytes != null) take(bytes);
    }

    /** Whether it is of this type. {@code name} tells apart the types that are all {@link Purpose#OTHER}. */
    public boolean is(Purpose wanted, String name) {
        return purpose == wanted && (wanted != Purpose.OTHER || reference.name().equalsIgnoreCase(name));
    }

    /** Whether only fetching it would tell its type. */
    public boolean isUnlabelled() {
        return purpose == Purpose.UNSPECIFIED;
    }

    /** Null until it is fetched, and if that fails. */
    public @Nullable Document content() {
        return content;
    }

    boolean isAwaited() {
        return awaited;
    }

    /** Starts the fetch, unless there is nothing to fetch or it has been started. */
    CompletableFuture<?> fetch(DataFetcher fetcher, Call call) {
        String url = reference.url();
        if (reply == null && awaited && url != null) reply = fetcher.fetch(call, url);
        return reply == null ? CompletableFuture.completedFuture(this) : reply;
    }

    /** Takes the reply if it has come, and otherwise gives up on it. */
    void settle(Call call) {
        awaited = false;
        HttpReply answer = reply != null && reply.isDone() ? reply.join() : HttpReply.failed(HttpReply.Failure.TIMEOUT);
        if (answer.ok()) {
            take(answer.body());
        } else {
            call.note(Problem.ADDITIONAL_DATA_FAILED, purpose.label() + ": " + answer.summary());
        }
    }

    private void take(byte[] bytes) {
        DataBlock decoded = isUnlabelled() ? DataBlock.decode(bytes) : null;
        if (decoded != null) purpose = decoded.purpose();
        content = new Document(bytes, purpose == Purpose.MSD);
    }
}
