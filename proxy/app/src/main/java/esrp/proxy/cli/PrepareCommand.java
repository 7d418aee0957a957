package esrp.proxy.cli;

import esrp.proxy.server.WarmUp;
import java.io.IOException;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;

/** Loads the classes that a start needs. The launcher has the JVM save them as it exits. */
@Command(name = "prepare", description = "Make later starts quicker. Run it after installing or updating Java.")
final class PrepareCommand implements Callable<Integer> {
    @Override
    public Integer call() throws IOException {
        WarmUp.loadClasses();
        return Exit.OK;
    }
}
