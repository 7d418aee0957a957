package esrp.lost;

import static esrp.lost.testing.Replies.found;
import static esrp.lost.testing.Replies.mapping;
import static esrp.lost.testing.Replies.square;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import esrp.codec.location.Circle;
import esrp.codec.location.Pidf;
import esrp.codec.location.PidfReader;
import esrp.codec.location.PidfWriter;
import esrp.codec.location.Point;
import esrp.codec.mime.Body;
import esrp.codec.mime.PartKind;
import esrp.codec.sip.SipMessage;
import esrp.lost.held.HeldClient;
import esrp.lost.held.LocationAnswer;
import esrp.lost.http.AllowList;
import esrp.lost.http.PooledHttp;
import esrp.lost.mapping.LostClient;
import esrp.lost.mapping.LostSettings;
import esrp.lost.mapping.Mapping;
import esrp.lost.mapping.MappingRequest;
import esrp.lost.mapping.MappingResult;
import esrp.lost.mapping.MappingSource;
import esrp.lost.mapping.Scheduler;
import esrp.lost.testing.Loopback;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import io.netty.channel.EventLoopGroup;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.regex.Pattern;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Runs the examples of docs/libraries.md, over real sockets. */
class LibraryExamplesTest {
    private static final Circle PLACE = new Circle(48.21, 16.37, 35);
    private static final String PIDF =
            new String(PidfWriter.write(PLACE, "pres:a@b", "GPS", null, Instant.EPOCH), UTF_8);

    private final Loopback net = new Loopback();
    private final EventLoopGroup group = net.group;

    @AfterEach
    void stop() {
        net.close();
    }

    @Test
    void everyExampleOnThePageIsInThisFile() throws IOException {
        Path root = Path.of(System.getProperty("esrp.root"));
        String source = Files.readString(root.resolve("lost-client/src/test/java/esrp/lost/LibraryExamplesTest.java"));
        List<String> examples = Pattern.compile("(?s)```java(.*?)```")
                .matcher(Files.readString(root.resolve("docs/libraries.md")))
                .results()
                .map(match -> match.group(1))
                .toList();

        assertThat(examples)
                .isNotEmpty()
                .allSatisfy(example -> assertThat(source).containsIgnoringWhitespaces(example));
    }

    @Test
    void readsTheLocationInAnInvite() {
        ByteBuf buffer = Unpooled.copiedBuffer("""
                INVITE urn:service:sos SIP/2.0
                Via: SIP/2.0/UDP 192.0.2.1;branch=z9hG4bK1
                From: <sip:a@example.com>;tag=1
                To: <urn:service:sos>
                Call-ID: c1
                CSeq: 1 INVITE
                Content-Type: application/pidf+xml

                """.replace("\n", "\r\n") + PIDF, UTF_8);

        SipMessage message = new SipMessage().wrap(buffer);
        String callId = message.callId().toString();
        Body body = new Body().read(message);
        int part = body.first(PartKind.PIDF);
        Pidf pidf = new PidfReader().read(buffer, body.start(part), body.end(part));

        assertThat(callId).isEqualTo("c1");
        assertThat(pidf.locations()).containsExactly(PLACE);
    }

    @Test
    void mapsALocationAndThenKnowsItsSurroundings(@TempDir Path folder) {
        String ecrfUrl = net.server(call -> call.reply(200, found(mapping("vienna", square(48, 16, 1)))))
                .url("/lost");

        PooledHttp http = new PooledHttp(group);
        LostClient lost = LostClient.builder(http, Scheduler.on(group))
                .settings(LostSettings.of(List.of(ecrfUrl)).withTimeout(Duration.ofSeconds(5)))
                .store(folder.resolve("mappings.dat"))
                .build();
        lost.loaded().join();

        MappingResult result = lost.map(MappingRequest.of("urn:service:sos", new Circle(48.21, 16.37, 35)))
                .join();
        Mapping nearby = lost.fresh("urn:service:sos", Point.of(48.22, 16.38));

        lost.close();
        http.close();

        assertThat(result.source()).isEqualTo(MappingSource.ECRF);
        assertThat(nearby.uri()).hasToString("sip:vienna@psap.test");
    }

    @Test
    void fetchesALocationByReference() {
        String locationUri = net.server(call -> call.reply(200, PIDF)).url("/a1");
        PooledHttp http = net.client();

        HeldClient held = new HeldClient(http, null, AllowList.of(List.of("*.carrier.example", "127.0.0.1")), null);
        LocationAnswer answer =
                held.dereference(locationUri, Duration.ofSeconds(3)).join();

        assertThat(answer.pidf().locations()).containsExactly(PLACE);
    }
}
