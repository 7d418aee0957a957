package esrp.proxy.story;

import java.util.List;
import org.junit.jupiter.api.AutoClose;

/** A story with one PSAP that has two queues and an overflow, for the tests that need no other. */
abstract class CountyStory {
    static final String A = "sip:a@10.0.0.1";
    static final String B = "sip:b@10.0.0.2";
    static final String OVERFLOW = "sip:overflow@10.0.0.3";
    static final String COUNTY = "sip:sos@county.test";

    /** Each queue is a tier, so that their order is known, and takes one call. */
    static final String IN_ORDER = psap("{uri: '" + A + "', capacity: 1}", "{uri: '" + B + "', capacity: 1, tier: 2}");

    @AutoClose
    final Story story = new Story(IN_ORDER).mapsTo(COUNTY);

    final Phone caller = story.caller();
    final Phone a = story.phone("10.0.0.1");
    final Phone b = story.phone("10.0.0.2");
    final Phone overflow = story.phone("10.0.0.3");
    final Phone fallback = story.fallback();

    static String psap(String... queues) {
        return "psaps: [{uri: '" + COUNTY + "', queues: [" + String.join(", ", queues) + "]}]\n";
    }

    /** The times at which the proxy sent this method or status to a phone, by the transport that the phone uses. */
    List<Long> times(String label, Phone to) {
        return story.sent(label).stream()
                .filter(sent -> sent.to().equals(to.peer()))
                .map(Story.Sent::millis)
                .toList();
    }

    /** The hosts that were offered a call, in order. */
    List<String> offered() {
        return story.sent("INVITE").stream()
                .map(sent -> sent.to().host())
                .distinct()
                .toList();
    }

    int calls(String queue) {
        return story.queue(queue).calls();
    }
}
