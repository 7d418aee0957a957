package esrp.proxy.cli;

import esrp.proxy.server.Server;
import java.io.IOException;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.stream.Collectors;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;

@Command(name = "run", description = "Run the proxy. SIGTERM drains it, and SIGHUP reloads the configuration.")
final class RunCommand implements Callable<Integer> {
    @Mixin
    private ConfigOption config = new ConfigOption();

    private enum Order {
        RELOAD,
        STOP
    }

    @Override
    public Integer call() throws IOException, InterruptedException {
        OptimisingCompiler.lowerPriority();
        // Signals that come during start-up wait here, and are obeyed in turn.
        BlockingQueue<Order> orders = new LinkedBlockingQueue<>();
        boolean reloadable = Signals.on("HUP", () -> orders.add(Order.RELOAD));
        CompletableFuture<Void> stopping = new CompletableFuture<>();
        stopping.thenRun(() -> orders.add(Order.STOP));
        Signals.on("TERM", () -> stopping.complete(null));
        Signals.on("INT", () -> stopping.complete(null));
        Logger log = LoggerFactory.getLogger(Server.class);
        try (Server server = Server.startFrom(config.file(), stopping)) {
            if (!reloadable) log.warn("SIGHUP is blocked, as by nohup, so only the API can reload");
            if (!stopping.isDone()) {
                log.info(
                        "Ready: SIP on {}, console at {}",
                        server.addresses().stream().map(Object::toString).collect(Collectors.joining(" ")),
                        server.adminUrl("/"));
            }
            try {
                while (orders.take() == Order.RELOAD) server.reload();
            } finally {
                server.drain();
            }
        }
        log.info("Stopped");
        return Exit.OK;
    }
}
