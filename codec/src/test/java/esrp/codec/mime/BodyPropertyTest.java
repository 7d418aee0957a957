package esrp.codec.mime;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import esrp.codec.sip.SipMessage;
import esrp.codec.testing.Messages;
import java.io.ByteArrayInputStream;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Random;
import java.util.stream.IntStream;
import org.apache.james.mime4j.stream.EntityState;
import org.apache.james.mime4j.stream.MimeTokenStream;
import org.junit.jupiter.api.Test;

/** Generated multiparts, read by this codec and by mime4j. */
class BodyPropertyTest {
    private final Random random = new Random(2046);
    private final Body body = new Body();
    private int boundaries;

    private record Entity(String headers, String content) {}

    @Test
    void agreesWithMime4jBeforeAndAfterAPartIsAdded() throws Exception {
        for (int round = 0; round < 300; round++) {
            Entity entity = multipart(1);
            SipMessage message = Messages.invite(entity.headers(), entity.content());
            List<String> expected = reference(entity);

            assertThat(parts(message)).as(entity.toString()).isEqualTo(expected);
            assertThat(body.damaged()).isFalse();

            BodyAppender.Appended added = BodyAppender.append(message, "text/plain", "new@esrp", new byte[] {'x'});
            expected.add("text/plain x");
            assertThat(reference(new Entity(
                            "Content-Type: " + added.contentType() + "\n", new String(added.body(), ISO_8859_1))))
                    .isEqualTo(expected);
        }
    }

    private List<String> parts(SipMessage message) {
        body.read(message);
        return IntStream.range(0, body.count())
                .mapToObj(i -> body.type(i).toString().toLowerCase(Locale.ROOT) + " "
                        + new String(body.content(i), ISO_8859_1))
                .toList();
    }

    private static List<String> reference(Entity entity) throws Exception {
        MimeTokenStream stream = new MimeTokenStream();
        stream.parse(new ByteArrayInputStream(write(entity).getBytes(ISO_8859_1)));
        List<String> parts = new ArrayList<>();
        for (EntityState state = stream.getState(); state != EntityState.T_END_OF_STREAM; state = stream.next()) {
            if (state != EntityState.T_BODY) continue;
            String type = stream.getBodyDescriptor().getMimeType();
            parts.add(type + " " + new String(stream.getInputStream().readAllBytes(), ISO_8859_1));
        }
        return parts;
    }

    private static String write(Entity entity) {
        return Messages.crlf(entity.headers() + "\n") + entity.content();
    }

    private Entity multipart(int level) {
        String boundary = pick("part", "--=_Part", "a:b c") + boundaries++ + "x";
        String declared = boundary.startsWith("part") && random.nextBoolean() ? boundary : '"' + boundary + '"';
        StringBuilder content = new StringBuilder(pick("", "preamble\r\n"));
        for (int i = random.nextInt(3); i >= 0; i--) {
            Entity part = level < 3 && random.nextInt(4) == 0 ? multipart(level + 1) : leaf();
            content.append("--" + boundary + pick("", " \t") + "\r\n" + write(part) + "\r\n");
        }
        content.append("--" + boundary + "--" + pick("", "\r\n", "\r\nepilogue"));
        String type = "multipart/" + pick("mixed", "related") + pick(";", "; ", ";\n\t") + "boundary=" + declared;
        return new Entity("Content-Type: " + type + "\n", content.toString());
    }

    private Entity leaf() {
        StringBuilder content = new StringBuilder();
        for (int i = random.nextInt(12); i > 0; i--) {
            content.append(
                    pick("\r\n", "\n", "--", "--other", "Name: value", "<x>", " ", "" + (char) random.nextInt(256)));
        }
        String headers = pick("", "Content-ID: <a@b>\n", "X-Long: one\n two\n")
                + pick("Content-Type: ", "content-type:", "CONTENT-TYPE:\n ")
                + pick("application/sdp", "Application/PIDF+xml; charset=\"UTF-8\"", "text/plain") + "\n";
        return new Entity(headers, content.toString());
    }

    private String pick(String... choices) {
        return choices[random.nextInt(choices.length)];
    }
}
