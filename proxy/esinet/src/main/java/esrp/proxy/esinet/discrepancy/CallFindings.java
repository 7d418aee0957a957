package esrp.proxy.esinet.discrepancy;

import static java.nio.charset.StandardCharsets.UTF_8;

import esrp.codec.sip.Defect;
import esrp.codec.sip.Header;
import esrp.codec.sip.SipMessage;
import esrp.proxy.call.Call;
import esrp.proxy.call.LocationSource;
import esrp.proxy.call.Try;
import esrp.proxy.call.Watcher;
import esrp.proxy.wire.Peer;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Finds what is wrong in the messages and calls that pass. It keeps nothing, so all lanes share it. */
record CallFindings(Gatherer gatherer) implements Watcher {

    private static final String COMMENTS = "problemComments";

    @Override
    public void onMalformed(SipMessage message, Defect defect, Peer source) {
        // A port scan is not a peer's fault.
        if (defect != Defect.NOT_SIP || message.has(Header.CALL_ID) || message.has(Header.VIA)) {
            badSip(message, source, "A SIP message cannot be used: ", defect.reason());
        }
    }

    @Override
    public void onRepairNeeded(SipMessage message, Peer source) {
        badSip(message, source, "A SIP message had to be mended: ", "it has a broken line or a short body");
    }

    @Override
    public void onCallStart(Call call, SipMessage request) {
        // RFC 3261 §8.1.1. The proxy does without these two.
        if (request.defect() == null && (!request.has(Header.MAX_FORWARDS) || !request.has(Header.VIA))) {
            badSip(request, call.source(), "A request was routed, but ", "it lacks Max-Forwards or Via");
        }
    }

    private void badSip(SipMessage message, Peer source, String what, String why) {
        boolean isResponse = message.status() >= 100;
        gatherer.note(isResponse ? Finding.BAD_RESPONSE : Finding.BAD_SIP, source.host(), () -> {
            int head = Math.min(message.length(), Documents.MAX_QUOTE);
            return Map.of(
                    COMMENTS,
                    what + why,
                    isResponse ? "result" : "callHeader",
                    message.buffer().toString(message.start(), head, UTF_8));
        });
    }

    /** At the first offer, so that the report does not wait while the call rings. */
    @Override
    public void onTry(Call call, Try next) {
        if (call.tries().size() == 1) review(call);
    }

    @Override
    public void onSetUpEnd(Call call) {
        if (call.tries().isEmpty()) review(call);
    }

    private void review(Call call) {
        boolean isExplained = false;
        for (Call.Note note : call.notes()) {
            Finding finding = findingIn(note);
            if (finding != null) note(finding, call, note.detail());
            isExplained |= finding == Finding.BAD_LOCATION
                    || finding == Finding.NO_LOCATION
                    || finding == Finding.DEAD_REFERENCE;
        }
        // The default also stands in for a good location that the ECRF cannot map, which then comes second.
        boolean hasNone = call.locationSource() == LocationSource.NONE
                || call.locationSource() == LocationSource.DEFAULT
                        && call.locations().size() == 1;
        if (hasNone && !isExplained && call.locatedNanos() >= 0) note(Finding.NO_LOCATION, call, "it has no location");
    }

    private static @Nullable Finding findingIn(Call.Note note) {
        return switch (note.problem()) {
            case DAMAGED_MULTIPART -> Finding.BAD_SIP;
            case DAMAGED_LOCATION -> Finding.BAD_LOCATION;
            case MISSING_LOCATION_PART -> Finding.NO_LOCATION;
            case LOCATION_DEADLINE -> Finding.LATE_LOCATION;
            case DAMAGED_MSD, DAMAGED_ADDITIONAL_DATA, ADDITIONAL_DATA_FAILED -> Finding.BAD_DATA;
            case REFERENCE_FAILED -> Finding.DEAD_REFERENCE;
            case LIS_FAILED -> Finding.LIS_FAILED;
            case POLICY_FAILED -> Finding.POLICY_FAILED;
            default -> null;
        };
    }

    private void note(Finding finding, Call call, String detail) {
        String culprit = switch (finding) {
            case LIS_FAILED -> "LIS";
            case POLICY_FAILED -> "policy";
            default -> call.source().host();
        };
        gatherer.note(finding, culprit, () -> {
            String comments = "Call " + call.callIdentifier() + " (Call-ID " + call.sipCallId() + "): " + detail;
            return finding == Finding.POLICY_FAILED
                    ? Map.of(COMMENTS, comments, "policyId", policyOf(call), "callId", call.callIdentifier())
                    : Map.of(COMMENTS, comments);
        });
    }

    private static String policyOf(Call call) {
        return call.rule() == null ? "unknown" : call.rule().policy();
    }
}
