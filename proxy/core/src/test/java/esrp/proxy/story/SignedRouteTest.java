package esrp.proxy.story;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The proxy is no open relay. */
class SignedRouteTest extends CountyStory {
    private final Phone elsewhere = story.phone("198.51.100.7");
    private final Story.Talk talk = story.talk(a);

    private void isForbidden(Sip request) {
        caller.sends(request);
        caller.receives(403);
        a.receivesNothing();
        elsewhere.receivesNothing();
        assertThat(calls(A)).isOne();
    }

    @Test
    void aRequestWithNoSignatureGets403() {
        isForbidden(talk.caller().request("BYE").without("Route"));
        isForbidden(talk.caller().request("BYE").with("Route", "<sip:10.9.9.9;lr>, <sip:198.51.100.7;lr>"));
        assertThat(story.metric("esrp.unsigned.requests")).isEqualTo(2);
    }

    @Test
    void anAckWithNoSignatureIsDropped() {
        caller.sends(talk.caller().request("ACK").without("Route"));
        caller.receivesNothing();
        a.receivesNothing();
    }

    @Test
    void aSignatureIsGoodOnlyForItsCallAndItsCallersTag() {
        isForbidden(talk.caller().request("BYE").with("Call-ID", "another"));
        isForbidden(talk.caller().request("BYE").replace("tag=caller1", "tag=other"));
    }

    @Test
    void noDigitOfTheSignedValueCanBeChanged() {
        story.restart();
        String route = talk.answer().header("Record-Route");
        for (int at = route.indexOf("esrp=") + "esrp=".length(); at < route.length() - 1; at++) {
            String forged = route.substring(0, at) + (route.charAt(at) == '1' ? '2' : '1') + route.substring(at + 1);
            caller.sends(talk.caller().request("INFO").with("Route", forged));
            caller.receives(403);
        }
        a.receivesNothing();
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void aSignedRequestGoesOnlyToTheOtherPartyWhateverItNames(boolean dialogIsUnknown) {
        if (dialogIsUnknown) {
            story.restart();
        }
        caller.sends(talk.caller().request("INFO").replace("INFO " + a.contact(), "INFO " + elsewhere.contact()));
        caller.sends(talk.caller().request("INFO").plus("Route", "<sip:198.51.100.7;lr>"));
        assertThat(a.takesAll()).hasSize(2);
        elsewhere.receivesNothing();
    }

    @Test
    void aCallerWhoPosesAsThePsapReachesOnlyItself() {
        caller.sends(talk.caller().request("UPDATE").with("Contact", "<" + elsewhere.contact() + ">"));
        a.responds(a.receives("UPDATE"), 200);
        caller.receives(200);
        caller.sends(talk.psap().request("INFO"));
        caller.receives("INFO");
        elsewhere.receivesNothing();
    }

    @Test
    void aCallerWhoPosesAsThePsapCannotMoveThePsapsContact() {
        caller.sends(talk.psap().request("UPDATE").with("Contact", "<" + elsewhere.contact() + ">"));
        caller.sends(talk.caller().request("INFO"));
        a.receives("INFO");
        elsewhere.receivesNothing();
    }

    @Test
    void aCallerWhoPosesAsThePsapCannotFreeItsPlaceInTheQueue() {
        caller.sends(talk.psap().request("BYE"));
        caller.responds(caller.receives("BYE"), 200);

        a.receivesNothing();
        assertThat(calls(A)).isOne();
    }

    @Test
    void anAnswerWithNoTransactionPassesOnlyFromTheSignedQueue() {
        story.restart();
        Sip answer = a.response(talk.invite(), 200);
        elsewhere.sends(answer);
        a.sends(answer.without("Record-Route"));
        caller.receivesNothing();
        a.sends(answer);
        caller.receives(200);
    }
}
