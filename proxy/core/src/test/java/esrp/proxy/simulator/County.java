package esrp.proxy.simulator;

import esrp.codec.sip.SipUri;
import esrp.proxy.config.Config;
import esrp.proxy.config.ConfigFile;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** The simulated service areas, their queues, and the configurations that reloads choose from. */
final class County {
    /** A tag names its queue by the index here. */
    static final List<String> QUEUES = List.of(
            "sip:q0@10.0.0.10",
            "sip:q1@10.0.0.11",
            "sip:q2@10.0.0.12",
            "sip:q3@10.0.0.13;transport=tcp",
            "sip:q4@10.0.0.14",
            "sip:q5@10.0.0.15",
            "sip:q6@pair.test",
            "sip:q7@10.0.0.17");

    /** The queue that reloads add and remove. */
    static final int SEASONAL = 4;

    /** The queue that only the ECRF names. */
    static final int UNLISTED = 5;

    /** The queue that DNS gives two addresses. */
    static final int PAIR = 6;

    static final int DEFAULT_ROUTE = 7;
    static final List<String> PAIR_ADDRESSES = List.of("10.0.0.16", "10.0.1.16");

    /** Area n lies between latitudes 40 + n and 41 + n. */
    static final List<String> AREAS =
            List.of("sip:sos@north.test", "sip:sos@south.test", QUEUES.get(UNLISTED), "sip:sos@west.test");

    private static final int[] QUEUES_OF_AREA = {0b111, 0b11000, 1 << UNLISTED, 1 << PAIR};
    private static final Map<List<Object>, Config> PARSED = new HashMap<>();

    private County() {}

    static double latitude(int area) {
        return 40.5 + area;
    }

    /** One bit for each queue that the URI stands for. */
    static int queuesOf(SipUri psap) {
        int area = AREAS.indexOf(psap.toString());
        return area < 0 ? 0 : QUEUES_OF_AREA[area];
    }

    static boolean hasSeasonalQueue(int variant) {
        return variant % 2 == 0;
    }

    /** One of 16 variants. */
    static Config config(Weather weather, int variant) {
        return PARSED.computeIfAbsent(
                List.of(weather.lanes(), weather.isCramped(), variant),
                key -> ConfigFile.parse(yaml(weather, variant), Path.of("")));
    }

    private static String yaml(Weather weather, int variant) {
        return """
                name: esrp.test
                lanes: %d
                limits: {transactions: %d}
                default-route: sip:q7@10.0.0.17
                ring-timeout: %ds
                probe-interval: 1h
                trusted-peers: [%s]
                lost: {servers: ['http://a.ecrf.test/', 'http://b.ecrf.test/'], max-age: 40s}
                location: {lis: 'http://lis.test/'%s}
                psaps:
                  - uri: sip:sos@north.test
                    queues:
                      - {uri: 'sip:q0@10.0.0.10', capacity: %d}
                      - {uri: 'sip:q1@10.0.0.11', capacity: 40, weight: 2}
                      - {uri: 'sip:q2@10.0.0.12', capacity: 30, tier: 2}
                  - uri: sip:sos@south.test
                    queues: [{uri: 'sip:q3@10.0.0.13;transport=tcp', capacity: 50}%s]
                  - uri: sip:sos@west.test
                    queues: [{uri: 'sip:q6@pair.test'}]
                """.formatted(
                        weather.lanes(),
                        weather.isCramped() ? 80 : 200_000,
                        (variant & 2) == 0 ? 20 : 5,
                        variant == 15 ? "192.0.2.1" : "",
                        (variant & 4) == 0 ? ", default: {lat: 40.5, lon: 10.5}" : "",
                        (variant & 8) == 0 ? 5 : 60,
                        hasSeasonalQueue(variant) ? ", {uri: 'sip:q4@10.0.0.14', capacity: 20}" : "");
    }
}
