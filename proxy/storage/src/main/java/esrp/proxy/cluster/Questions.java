package esrp.proxy.cluster;

import java.io.IOException;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.function.Function;

/** Lets one node ask another something. Any thread but a lane may use it. */
public interface Questions {
    String ownName();

    /** The other nodes that are known, whether they can answer or not. */
    Set<String> otherNodes();

    /** Fails with the reason in words, at once if the node is known to be unable to answer. The asker sets the time. */
    CompletableFuture<byte[]> ask(String node, byte[] question);

    void answerWith(Function<byte[], CompletionStage<byte[]>> answerer);

    /** For a node that has no others. */
    static Questions alone(String name) {
        return new Questions() {
            @Override
            public String ownName() {
                return name;
            }

            @Override
            public Set<String> otherNodes() {
                return Set.of();
            }

            @Override
            public CompletableFuture<byte[]> ask(String node, byte[] question) {
                return CompletableFuture.failedFuture(new IOException("it is unknown"));
            }

            @Override
            public void answerWith(Function<byte[], CompletionStage<byte[]>> answerer) {
                // Nobody asks.
            }
        };
    }
}
