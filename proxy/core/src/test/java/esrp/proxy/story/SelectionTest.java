package esrp.proxy.story;

import static java.time.Duration.ofMinutes;
import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;

import esrp.codec.sip.SipUri;
import esrp.proxy.call.Rule;
import esrp.proxy.call.Try;
import esrp.proxy.select.Queue;
import esrp.proxy.wire.Transport;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Which queue gets a call. */
class SelectionTest extends CountyStory {
    /** Places calls that every queue answers, and gives the last digit of each queue's address. */
    private String place(int calls) {
        StringBuilder where = new StringBuilder();
        for (int i = 0; i < calls; i++) {
            caller.dials();
            String host = story.sent().get(story.sent().size() - 1).to().host();
            story.phone(host).takesCall(200);
            caller.receives(200);
            where.append(host.charAt(host.length() - 1));
        }
        return where.toString();
    }

    @Test
    void aMappedUriMatchesAnEntryByUserHostAndPort() {
        story.mapsTo("sip:sos@COUNTY.test;transport=tcp");
        assertThat(place(1)).isEqualTo("1");
    }

    @Test
    void anyOtherUriIsOneQueueWithNoLimit() {
        story.mapsTo("sip:sos@county.test:5070").dns("county.test", "10.0.0.3");
        for (int i = 0; i < 5; i++) story.talk(story.phone("10.0.0.3", 5070));
        assertThat(story.metric("esrp.unlisted.queue.calls")).isEqualTo(5);
    }

    @Test
    void aLowerTierFillsFirst() {
        story.reload(psap("{uri: '" + OVERFLOW + "', tier: 2}", "{uri: '" + A + "', capacity: 2}"));
        assertThat(place(4)).isEqualTo("1133");
    }

    @Test
    void callsAreSharedByWeight() {
        story.reload(psap("{uri: '" + A + "'}", "{uri: '" + B + "', weight: 2}"));
        place(9);
        assertThat(List.of(calls(A), calls(B))).containsExactly(3, 6);
    }

    @Test
    void tiesRotate() {
        story.reload(psap("{uri: '" + A + "'}", "{uri: '" + B + "'}"));
        for (Phone next : List.of(a, b, a, b)) {
            caller.sends(story.talk(next).caller().request("BYE"));
            next.responds(next.receives("BYE"), 200);
            caller.receives(200);
        }
    }

    @Test
    void aCallHoldsItsPlaceFromForwardingAndAMessageHoldsNone() {
        caller.sends(caller.request("MESSAGE", "urn:service:sos").at(48.2, 16.4));
        a.receives("MESSAGE");
        assertThat(calls(A)).isZero();
        caller.dials();
        a.receives("INVITE");
        assertThat(calls(A)).isOne();
    }

    @Test
    void whenAllAreFullTheLeastLoadedTakesTheCall() {
        assertThat(place(4)).isEqualTo("1212");
        assertThat(story.record().tries().get(0).choice()).isEqualTo(Try.Choice.FULL);
    }

    @Test
    void withNoRoomTheOrderIsRuleFullDefaultRouteDownAndClosed() {
        story.reload(psap(
                "{uri: 'sip:q@10.0.1.1'}",
                "{uri: 'sip:q@10.0.1.2'}",
                "{uri: 'sip:q@10.0.1.3'}",
                "{uri: 'sip:q@10.0.1.4'}"));
        story.withPolicy(call -> {
            Deque<String> recipients = new ArrayDeque<>(List.of(COUNTY, OVERFLOW));
            return routing -> {
                if (recipients.isEmpty()) {
                    routing.noRuleLeft();
                } else {
                    routing.routeTo(SipUri.of(recipients.remove()), new Rule("p", "r", null, null));
                }
            };
        });
        story.timePasses(Duration.ZERO);
        story.queue("sip:q@10.0.1.1").setClosed(true);
        story.queue("sip:q@10.0.1.2").report(Queue.State.OUT_OF_SERVICE);
        story.queue("sip:q@10.0.1.3").markDown();
        story.queue("sip:q@10.0.1.4").report(Queue.State.FULL);
        caller.dials();
        for (String host : List.of("10.0.0.3", "10.0.1.4", Story.FALLBACK, "10.0.1.3", "10.0.1.2", "10.0.1.1")) {
            story.phone(host).takesCall(486);
        }
        caller.receives(486);
    }

    @Test
    void aReloadKeepsEachQueuesCalls() {
        story.talk(a);
        story.reload(psap("{uri: '" + A + "', capacity: 2}", "{uri: '" + B + "', tier: 2}"));
        assertThat(place(2)).isEqualTo("12");
    }

    @Test
    void aQueueThatIsRemovedAndPutBackStillHasItsCalls() {
        story.talk(a);
        story.reload(psap("{uri: '" + B + "'}"));
        story.reload(IN_ORDER);
        assertThat(calls(A)).isOne();
        assertThat(place(1)).isEqualTo("2");
    }

    @Test
    void aDeadQueueThatIsRemovedIsNotProbedAgainAndStartsAfreshIfAMappingNamesIt() {
        a.answersProbesWith(0);
        story.timePasses(ofSeconds(1));
        story.reload(psap("{uri: '" + B + "'}")).timePasses(ofSeconds(5));
        int probes = a.probes();
        story.timePasses(ofMinutes(5));
        assertThat(a.probes()).isEqualTo(probes);

        a.answersProbesWith(200);
        story.mapsTo(A).talk(a);
    }

    @Test
    void messagesWithOneCallIdentifierStayWithOneQueue() {
        story.reload(psap("{uri: '" + A + "'}", "{uri: '" + B + "'}"));
        for (int i = 0; i < 3; i++) {
            caller.sends(caller.request("MESSAGE", "urn:service:sos")
                    .at(48.2, 16.4)
                    .plus("Call-Info", "<urn:emergency:uid:callid:text:bcf.test>;purpose=emergency-CallId"));
            a.responds(a.receives("MESSAGE"), 200);
            caller.receives(200);
        }
    }

    @Test
    void everyQueueAndTheDefaultRouteAreProbedWhileIdle() {
        fallback.answersProbesWith(0);
        story.timePasses(ofSeconds(130));
        assertThat(List.of(a.probes(), b.probes())).containsExactly(3, 3);
        assertThat(story.metric("esrp.queue.state", "queue", "sip:default@" + Story.FALLBACK, "state", "down"))
                .isOne();
    }

    @ParameterizedTest
    @CsvSource({"503,true", "486,false", "480,false", "500,false"})
    void ofTheRefusalsOnly503MarksAQueueDown(int status, boolean down) {
        caller.dials();
        a.takesCall(status);
        assertThat(story.queue(A).isDown()).isEqualTo(down);
    }

    @Test
    void aDownQueueIsPassedOverUntilAProbeGetsAnyResponseBut503() {
        story.reload(psap("{uri: '" + A + "'}", "{uri: '" + B + "', tier: 2}"));
        a.answersProbesWith(503);
        story.timePasses(ofSeconds(70));
        assertThat(place(1)).isEqualTo("2");
        a.answersProbesWith(404);
        story.timePasses(ofSeconds(2));
        assertThat(place(1)).isEqualTo("1");
    }

    @Test
    void silenceMarksAQueueDownAndACallsResponseBringsItBack() {
        caller.dials();
        a.answersProbesWith(0);
        story.timePasses(ofSeconds(2));
        assertThat(story.queue(A).isDown()).isTrue();
        a.responds(a.receives("INVITE"), 486);
        assertThat(story.queue(A).isDown()).isFalse();
    }

    @Test
    void queuesThatDifferOnlyInAParameterAreTwoAndKeepTheirCallsWhenReordered() {
        String one = "{uri: '" + A + ";line=1', capacity: 1}";
        String two = "{uri: '" + A + ";line=2', capacity: 2}";
        story.reload(psap(one, two));

        assertThat(IntStream.range(0, 3).mapToObj(i -> story.talk(a).invite().header("Route")))
                .containsExactly("<" + A + ";line=1;lr>", "<" + A + ";line=2;lr>", "<" + A + ";line=2;lr>");
        story.reload(psap(two, one));
        assertThat(List.of(calls(A + ";line=1"), calls(A + ";LINE=2"))).containsExactly(1, 2);
    }

    @Test
    void aQueueWhoseTransportChangesKeepsItsCalls() {
        story.talk(a);
        story.reload(psap("{uri: '" + A + ";transport=udp'}"));

        assertThat(calls(A + ";transport=udp")).isOne();
    }

    @Test
    void pastTenThousandUnlistedQueuesIdleOnesMakeRoomAndBusyOnesStay() {
        story.mapsTo(OVERFLOW).talk(overflow);

        IntStream.range(0, 25_000).forEach(i -> story.queue("sip:q" + i + "@10.0.0.4"));

        assertThat(story.metric("esrp.unlisted.queues")).isEqualTo(10_000);
        assertThat(calls(OVERFLOW)).isOne();
    }

    @Test
    void aQueuesConnectionIsOpenedAgainBeforeACallNeedsIt() {
        a.over(Transport.TCP);
        story.reload(psap("{uri: '" + A + ";transport=tcp'}")).timePasses(ofSeconds(10));
        int probes = a.probes();

        a.closesItsConnection();
        story.timePasses(ofSeconds(20));

        assertThat(a.probes()).isEqualTo(probes + 1);
    }
}
