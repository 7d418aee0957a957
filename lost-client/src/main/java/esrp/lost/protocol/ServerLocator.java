package esrp.lost.protocol;

import java.util.List;
import java.util.concurrent.CompletableFuture;

/** Finds the URLs of a LoST server that a redirect or a boundary reference names (RFC 5222 §4). */
@FunctionalInterface
public interface ServerLocator {
    ServerLocator NONE = name -> CompletableFuture.completedFuture(List.of());

    /** The best URL first. The future never fails, and holds no URL if none is published. */
    CompletableFuture<List<String>> locate(String name);
}
