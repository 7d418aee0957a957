package esrp.proxy.http;

import java.util.concurrent.CompletionStage;

/** Answers requests. It is called on the server's event loop, so slow work belongs on another thread. */
@FunctionalInterface
public interface Handler {
    /** The answer may come from any thread, or never. An exception, thrown or in the stage, becomes a 500. */
    CompletionStage<Response> handle(Request request);
}
