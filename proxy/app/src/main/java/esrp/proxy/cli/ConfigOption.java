package esrp.proxy.cli;

import java.nio.file.Path;
import picocli.CommandLine.Option;

/** The {@code --config} flag, for any command that reads the configuration. */
final class ConfigOption {
    @Option(
            names = {"-c", "--config"},
            required = true,
            paramLabel = "FILE",
            description = "The configuration, in YAML or JSON.")
    private Path file = Path.of("");

    Path file() {
        return file;
    }
}
