package esrp.codec.sip;

import static esrp.codec.testing.Messages.HEAD;
import static esrp.codec.testing.Messages.crlf;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import esrp.codec.testing.Frames;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class SipFramerTest {
    private static final int LIMIT = 100_000;

    private static List<String> frames(String... reads) {
        return Frames.of(
                LIMIT,
                Arrays.stream(reads).map(read -> read.getBytes(ISO_8859_1)).toList());
    }

    @Test
    void aStreamGivesTheSameMessagesWhereverItIsCut() {
        String withBody = crlf(HEAD + "Content-Length:\n 8\n\n\n\nab\n");
        String noLength = crlf("ACK sip:x SIP/2.0\nTo: y\n\n");
        String bareFeeds = "SIP/2.0 200 OK\nl: 1\n\nz";
        String stream = "\r\n" + withBody + "\r\n\r\n" + noLength + bareFeeds;
        List<String> expected = List.of(withBody, "PING", noLength, bareFeeds);

        for (int first = 0; first <= stream.length(); first++) {
            for (int second = first; second <= Math.min(first + 4, stream.length()); second++) {
                assertThat(frames(
                                stream.substring(0, first), stream.substring(first, second), stream.substring(second)))
                        .isEqualTo(expected);
            }
        }
        assertThat(frames(stream.split(""))).isEqualTo(expected);
    }

    @Test
    void aMessageAtTheLimitPassesAndOnePastItIsRefusedBeforeItsBodyComes() {
        int body = LIMIT - crlf(HEAD + "l: 12345\n\n").length();

        assertThat(frames(crlf(HEAD + "l: " + body + "\n\n"), "x".repeat(body)))
                .singleElement()
                .asString()
                .hasSize(LIMIT);
        assertThat(frames(crlf(HEAD + "l: " + (body + 1) + "\n\n"))).containsExactly("TOO_LARGE");
    }

    @Test
    void aHeadThatNeverEndsIsRefused() {
        assertThat(frames(crlf(HEAD), "x".repeat(LIMIT))).containsExactly("TOO_LARGE");
        assertThat(frames(crlf(HEAD + "X: y\n".repeat(507)))).isEmpty();
        assertThat(frames(crlf(HEAD + "X: y\n".repeat(508)))).containsExactly("TOO_LARGE");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "l: -1",
                "l: many",
                "l:",
                "l: 1\nContent-Length: 2",
                "l: 99999999999999999999",
                "Content-Length:",
                "Content-Length: 1 2",
                "Content-Length: 1\n 2",
                "Content-Length: 9999999999",
                "Content-Length: 1\nContent-Length: 2"
            })
    void aStreamIsLostWhenALengthIsUnreadable(String line) {
        assertThat(frames(crlf(HEAD + line + "\n\n"))).containsExactly("BAD_LENGTH");
    }
}
