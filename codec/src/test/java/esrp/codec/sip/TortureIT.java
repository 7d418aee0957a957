package esrp.codec.sip;

import static org.assertj.core.api.Assertions.assertThat;

import esrp.codec.testing.Shared;
import io.netty.buffer.Unpooled;
import java.util.Set;
import java.util.stream.Stream;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.TestFactory;

/** The torture messages of RFC 4475 and RFC 5118, as far as parsing decides them. */
class TortureIT {
    /** The archive's copies declare a longer body than they have. Their repaired twins are in the table too. */
    private static final Set<String> WRONG_LENGTH = Set.of("rfc5118/ipv6-in-sdp.dat", "rfc5118/mult-ip-in-sdp.dat");
    /** Its fault is stray separators in Via and Contact, which are no reason to refuse a call. */
    private static final String TOLERATED = "rfc4475/badinv01.dat";

    @TestFactory
    Stream<DynamicTest> agreesWithTheTable() {
        return Shared.table("corpus/sip/expected.tsv").stream()
                .filter(row -> !row.get("verdict").equals("either"))
                .map(row -> DynamicTest.dynamicTest(row.get("file"), () -> check(row.get("file"), row.get("verdict"))));
    }

    private static void check(String file, String verdict) {
        SipMessage message = new SipMessage().wrap(Unpooled.wrappedBuffer(Shared.bytes("corpus/sip/" + file)));
        UriView target = new UriView().wrap(message.requestUri());
        boolean readable = message.defect() == null && (target.isSip() || !target.hasSipScheme());

        boolean expected = verdict.equals("valid") ? !WRONG_LENGTH.contains(file) : file.equals(TOLERATED);

        assertThat(readable).as("%s: %s", file, message.defect()).isEqualTo(expected);
    }
}
