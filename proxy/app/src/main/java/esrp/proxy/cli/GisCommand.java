package esrp.proxy.cli;

import picocli.CommandLine.Command;

@Command(
        name = "gis",
        description = "Work with the operator's own map.",
        synopsisSubcommandLabel = "COMMAND",
        subcommands = GisCheckCommand.class)
final class GisCommand {}
