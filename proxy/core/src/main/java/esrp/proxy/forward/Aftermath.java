package esrp.proxy.forward;

import esrp.proxy.call.Call;
import esrp.proxy.classify.Classifier;
import esrp.proxy.classify.RecentCallers;
import esrp.proxy.classify.Verdict;
import esrp.proxy.locate.Links;
import esrp.proxy.time.Timers;
import esrp.proxy.transaction.ServerTransaction;
import org.jspecify.annotations.Nullable;

/**
 * What is left to do when a call is over: to start the 30 minutes for which its caller can be called back and its link
 * works. The tasks outlive set-up by hours, so they hold no call. Null is nothing to do.
 */
record Aftermath(
        Classifier classifier,
        RecentCallers callers,
        @Nullable Links links,
        Timers timers) {
    @Nullable
    Runnable ofCaller(Call call, ServerTransaction server, Verdict verdict) {
        if (verdict instanceof Verdict.Direct || !classifier.rememberCaller(call, server.request(), server.path())) {
            return null;
        }
        long serial = call.serial();
        return () -> callers.callEnded(serial, timers.now());
    }

    @Nullable
    Runnable withLink(@Nullable Runnable task, @Nullable String link) {
        if (link == null || links == null) return task;
        return () -> {
            links.release(link);
            if (task != null) task.run();
        };
    }
}
