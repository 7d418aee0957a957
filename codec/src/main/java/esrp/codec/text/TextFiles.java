package esrp.codec.text;

import static java.nio.charset.StandardCharsets.UTF_16BE;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;

/** Reads a user's text file the same however it was saved: UTF-8 or UTF-16, with or without a mark, any line ends. */
public final class TextFiles {
    private static final Charset UTF_32LE = Charset.forName("UTF-32LE");
    private static final Charset UTF_32BE = Charset.forName("UTF-32BE");

    private TextFiles() {}

    public static String read(Path file) throws IOException {
        return decode(Files.readAllBytes(file));
    }

    /**
     * The text, with LF line ends and no byte-order mark.
     *
     * @throws IOException naming the line, if the bytes are in a legacy code page, which cannot be told from another
     */
    public static String decode(byte[] bytes) throws IOException {
        Charset charset = charsetOf(bytes);
        ByteBuffer input = ByteBuffer.wrap(bytes);
        try {
            String text = charset.newDecoder().decode(input).toString();
            return text.substring(text.startsWith("\uFEFF") ? 1 : 0)
                    .replace("\r\n", "\n")
                    .replace('\r', '\n');
        } catch (CharacterCodingException e) {
            long line = 1
                    + new String(bytes, 0, input.position(), charset)
                            .chars()
                            .filter(c -> c == '\n')
                            .count();
            throw new IOException("line " + line + " is not valid " + charset + "; save the file as UTF-8", e);
        }
    }

    // With no mark, the zero bytes of an opening ASCII character give the encoding away.
    private static Charset charsetOf(byte[] bytes) {
        if (bytes.length < 2) {
            return UTF_8;
        }
        boolean little = bytes[0] == (byte) 0xFF && bytes[1] == (byte) 0xFE || bytes[0] != 0 && bytes[1] == 0;
        if (little) {
            return bytes.length >= 4 && bytes[2] == 0 && bytes[3] == 0 ? UTF_32LE : UTF_16LE;
        } else if (bytes[0] == 0 && bytes[1] == 0) {
            return UTF_32BE;
        }
        return bytes[0] == 0 || bytes[0] == (byte) 0xFE && bytes[1] == (byte) 0xFF ? UTF_16BE : UTF_8;
    }
}
