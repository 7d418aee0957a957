package esrp.proxy.cli;

import java.time.Instant;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.util.LinkedHashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The flags that pick past calls by their time and their PSAP. */
final class PeriodOptions {
    private static final DateTimeFormatter TO_THE_SECOND = DateTimeFormatter.ofPattern("uuuu-MM-dd'T'HH:mm:ssXXX");

    @Option(names = "--since", paramLabel = "TIME", description = "An ISO time, a date, or an age such as 24h or 7d.")
    private @Nullable String since;

    @Option(names = "--until", paramLabel = "TIME", description = "The same. A date includes all of that day.")
    private @Nullable String until;

    @Option(names = "--zone", paramLabel = "ZONE", description = "Such as America/Chicago; by default UTC.")
    private ZoneId zone = ZoneOffset.UTC;

    @Option(names = "--psap", paramLabel = "PSAP", description = "A PSAP's or a queue's URI or short name.")
    private @Nullable String psap;

    Map<String, @Nullable Object> parameters() {
        Map<String, @Nullable Object> parameters = new LinkedHashMap<>();
        parameters.put("since", since);
        parameters.put("until", until);
        parameters.put("zone", zone);
        parameters.put("psap", psap);
        return parameters;
    }

    String show(String isoTime) {
        return TO_THE_SECOND.format(Instant.parse(isoTime).atZone(zone));
    }
}
