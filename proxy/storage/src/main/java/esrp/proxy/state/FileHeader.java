package esrp.proxy.state;

import static java.nio.charset.StandardCharsets.US_ASCII;

import java.util.HexFormat;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.zip.CRC32C;

/**
 * The first line of every stored file, such as {@code esrp v0001 crc32c 1a2b3c4d}. Every later format must begin with
 * the same two words, so that an older proxy knows to leave it alone.
 */
final class FileHeader {
    static final int LENGTH = 27;
    static final int UNREADABLE = -1;

    private static final Pattern VERSION = Pattern.compile("esrp v([0-9]{4}) ");

    private FileHeader() {}

    /** The checksum covers the version and the given content. */
    static byte[] of(int version, byte[] content) {
        String start = "esrp v" + Integer.toString(10_000 + version).substring(1) + " ";
        CRC32C checksum = new CRC32C();
        checksum.update(start.getBytes(US_ASCII));
        checksum.update(content);
        return (start + "crc32c " + HexFormat.of().toHexDigits((int) checksum.getValue()) + "\n").getBytes(US_ASCII);
    }

    static int version(byte[] header) {
        Matcher matcher = VERSION.matcher(new String(header, US_ASCII));
        return matcher.lookingAt() ? Integer.parseInt(matcher.group(1)) : UNREADABLE;
    }
}
