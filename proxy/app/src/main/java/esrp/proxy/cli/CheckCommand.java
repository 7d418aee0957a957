package esrp.proxy.cli;

import esrp.proxy.config.ConfigFile;
import esrp.proxy.server.Inputs;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

@Command(
        name = "check",
        description = "Validate a configuration and the files that it names, without using the network.")
final class CheckCommand implements Callable<Integer> {
    @Spec
    private CommandSpec spec = CommandSpec.create();

    @Mixin
    private ConfigOption config = new ConfigOption();

    @Option(names = "--strict", description = "Fail on warnings too.")
    private boolean strict;

    @Override
    public Integer call() throws IOException {
        ConfigFile file = ConfigFile.read(config.file());
        List<String> warnings = new ArrayList<>(file.warnings());
        warnings.addAll(Inputs.check(file.config()).requireEveryPolicy().warnings());
        warnings.forEach(warning -> spec.commandLine().getErr().println("esrp: warning: " + warning));
        if (strict && !warnings.isEmpty()) return Exit.BAD_CONFIGURATION;
        spec.commandLine().getOut().println(config.file() + " is valid");
        return Exit.OK;
    }
}
