package esrp.codec.mime;

import static esrp.codec.testing.Messages.HEAD;
import static esrp.codec.testing.Messages.crlf;
import static esrp.codec.testing.Messages.message;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import esrp.codec.location.CivicAddress;
import esrp.codec.location.Location;
import esrp.codec.location.PidfReader;
import esrp.codec.sip.SipMessage;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.charset.Charset;
import java.util.Base64;
import java.util.List;
import java.util.zip.Deflater;
import java.util.zip.DeflaterOutputStream;
import java.util.zip.GZIPOutputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class EncodingsTest {
    private static final String PIDF = "Content-Type: application/pidf+xml";
    private static final String MIXED = "Content-Type: multipart/mixed;boundary=b";
    private static final String TOWN = "Mödling";

    private final Body body = new Body();

    @ParameterizedTest
    @ValueSource(
            strings = {"base64", "quoted-printable", "gzip", "deflate", "bare deflate", "gzip base64", "false label"})
    void anEncodedLocationIsReadAsTheBodyOrAsAPart(String form) throws IOException {
        String plain = bytes(document("", TOWN).getBytes(UTF_8));
        String encoded = switch (form) {
            case "base64" -> "Content-Transfer-Encoding: BASE64\r\n\r\n" + base64(plain);
            case "quoted-printable" ->
                "Content-Transfer-Encoding: quoted-printable\r\n\r\n" + document("", "M=C3=B6d=\r\nling");
            case "gzip" -> "e: gzip\r\n\r\n" + gzip(plain);
            case "deflate", "bare deflate" ->
                "Content-Encoding: deflate\r\n\r\n" + deflate(plain, form.startsWith("bare"));
            case "gzip base64" ->
                "Content-Encoding: gzip\r\nContent-Transfer-Encoding: base64\r\n\r\n" + base64(gzip(plain));
            default -> "Content-Encoding: gzip\r\nContent-Transfer-Encoding: base64\r\n\r\n" + plain;
        };

        assertThat(town(request(PIDF + "\r\n" + encoded))).isEqualTo(TOWN);
        assertThat(town(request(MIXED + "\r\n\r\n" + parts(PIDF + "\r\n" + encoded))))
                .isEqualTo(TOWN);
        assertThat(body.damaged()).isFalse();
        assertThat(body.id(0)).hasToString("offer");
        assertThat(new String(body.content(0), UTF_8)).isEqualTo("v=0");
    }

    @Test
    void aCompressedMultipartIsReadAndKeepsItsBytesWhenAPartIsAdded() throws IOException {
        String packed = gzip(parts(PIDF + "\r\nContent-ID: <here>\r\n\r\n" + document("", "Graz")));
        SipMessage request = request(MIXED + "\r\nContent-Encoding: gzip\r\n\r\n" + packed);

        assertThat(town(request)).isEqualTo("Graz");
        assertThat(body.id(1)).hasToString("here");
        assertThat(request.toString())
                .isEqualTo(request(MIXED + "\r\nContent-Encoding: gzip\r\n\r\n" + packed)
                        .toString());

        BodyAppender.Appended more = BodyAppender.append(request, "text/plain", "added", new byte[] {'x'});
        assertThat(bytes(more.body())).contains(packed);
        assertThat(town(request("Content-Type: " + more.contentType() + "\r\n\r\n" + bytes(more.body()))))
                .isEqualTo("Graz");
        assertThat(body.count()).isEqualTo(3);
    }

    @Test
    void whatIsWholeIsUsedOfAStreamThatIsCutOffOrPastTheLimit() throws IOException {
        String packed = gzip(document("", "Graz") + " ".repeat(20 * Body.MAX_DECODED));

        for (String sent : List.of(packed, packed.substring(0, 300))) {
            assertThat(town(request(PIDF + "\r\nContent-Encoding: gzip\r\n\r\n" + sent)))
                    .isEqualTo("Graz");
            assertThat(body.damaged()).isTrue();
            assertThat(body.content(0).length).isLessThanOrEqualTo(Body.MAX_DECODED);
        }
    }

    @ParameterizedTest
    @CsvSource({
        "Shift_JIS, Shift_JIS, 千代田区ソ表",
        "shift-jis, windows-31j, 髙島町①",
        "EUC-JP, EUC-JP, 千代田区",
        "ISO-2022-JP, ISO-2022-JP, 鹿児島市七",
        "GB2312, GBK, 深圳市",
        "GB18030, GB18030, 北京市",
        "Big5, Big5, 臺北市",
        "EUC-KR, EUC-KR, 서울",
        "KOI8-R, KOI8-R, Москва",
        "windows-1255, windows-1255, חיפה",
        "latin2, ISO-8859-2, Łódź",
        "UTF-32, UTF-32BE, Łódź",
        "UTF-32, UTF-32LE, Łódź",
        "UTF-16, UTF-8, Łódź",
        "no-such-encoding, UTF-8, Łódź"
    })
    void aDocumentIsReadInTheEncodingThatItOrItsTypeDeclares(String name, Charset charset, String town) {
        String declared = bytes(
                document("<?xml version='1.0' encoding='" + name + "'?>", town).getBytes(charset));
        String silent = bytes(document("", town).getBytes(charset));

        assertThat(town(request(PIDF + "\r\n\r\n" + declared))).isEqualTo(town);
        assertThat(town(request(PIDF + "; Charset=\"" + name + "\"\r\n\r\n" + silent)))
                .isEqualTo(town);
    }

    private String town(SipMessage request) {
        int part = body.read(request).first(PartKind.PIDF);
        Location location = new PidfReader()
                .read(body.buffer(), body.start(part), body.end(part))
                .locations()
                .get(0);
        return ((CivicAddress) location).get("A3");
    }

    private static SipMessage request(String headersAndBody) {
        return message(crlf(HEAD) + headersAndBody);
    }

    private static String parts(String second) {
        return "--b\r\nContent-Type: application/sdp\r\nContent-ID: <offer>\r\n\r\nv=0\r\n--b\r\n" + second
                + "\r\n--b--\r\n";
    }

    private static String document(String declaration, String town) {
        return declaration + "<presence entity='x'><civicAddress><A3>" + town + "</A3></civicAddress></presence>";
    }

    private static String base64(String bytes) {
        return Base64.getMimeEncoder().encodeToString(bytes.getBytes(ISO_8859_1));
    }

    private static String gzip(String bytes) throws IOException {
        ByteArrayOutputStream packed = new ByteArrayOutputStream();
        try (OutputStream out = new GZIPOutputStream(packed)) {
            out.write(bytes.getBytes(ISO_8859_1));
        }
        return packed.toString(ISO_8859_1);
    }

    private static String deflate(String bytes, boolean bare) throws IOException {
        ByteArrayOutputStream packed = new ByteArrayOutputStream();
        try (OutputStream out = new DeflaterOutputStream(packed, new Deflater(6, bare))) {
            out.write(bytes.getBytes(ISO_8859_1));
        }
        return packed.toString(ISO_8859_1);
    }

    private static String bytes(byte[] bytes) {
        return new String(bytes, ISO_8859_1);
    }
}
