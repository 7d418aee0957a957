package esrp.proxy.admin;

import esrp.proxy.http.Handler;
import esrp.proxy.http.Request;
import esrp.proxy.http.Response;
import io.netty.util.concurrent.DefaultThreadFactory;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.function.Function;

/** Takes slow requests off the thread that answers health checks. It has threads only while it is in use. */
final class Worker implements AutoCloseable {
    /** One more gets 503. */
    static final int MAX_WAITING = 64;

    private static final int THREADS = 4;

    private final ThreadPoolExecutor thread;

    Worker(String name) {
        thread = new ThreadPoolExecutor(
                THREADS,
                THREADS,
                1,
                TimeUnit.MINUTES,
                new ArrayBlockingQueue<>(MAX_WAITING),
                new DefaultThreadFactory(name, true));
        thread.allowCoreThreadTimeOut(true);
    }

    Handler doing(Function<Request, Response> work) {
        return request -> {
            try {
                return CompletableFuture.supplyAsync(() -> work.apply(request), thread);
            } catch (RejectedExecutionException full) {
                return CompletableFuture.completedFuture(ApiJson.error(503, "too many requests are waiting"));
            }
        };
    }

    /** Lets a change that is under way finish before the parts that it uses are closed. */
    @Override
    public void close() {
        thread.shutdown();
        try {
            thread.awaitTermination(5, TimeUnit.SECONDS);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
    }
}
