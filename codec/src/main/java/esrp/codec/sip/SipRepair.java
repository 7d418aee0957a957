package esrp.codec.sip;

import esrp.codec.text.Span;
import io.netty.buffer.ByteBuf;

/** Writes an irregular message again, so that strict and lenient parsers all find the same headers in it. */
public final class SipRepair {
    private SipRepair() {}

    /**
     * Leaves out each line that is no header, ends each line with CRLF, and gives the length that the body really has.
     * The body stays as it is.
     */
    public static ByteBuf write(SipMessage message, SipWriter out) {
        Span text = new Span();
        out.text(message.startLine(text).toString()).endLine();
        for (int line = 0; line < message.lineCount(); line++) {
            if (message.header(line) == Header.CONTENT_LENGTH && message.contentLength() > message.bodyLength()) {
                out.text("Content-Length: ").number(message.bodyLength()).endLine();
            } else if (isHeader(message, line, text)) {
                writeFolded(text.wrap(text, message.lineStart(line), message.lineEnd(line)), out);
            }
        }
        return out.endLine().buffer().writeBytes(message.buffer(), message.bodyStart(), message.bodyLength());
    }

    private static boolean isHeader(SipMessage message, int line, Span text) {
        text.wrap(message.name(line, text), message.lineStart(line), message.lineEnd(line));
        int colon = text.findEither(':', '\n', text.start());
        return colon < text.end()
                && text.at(colon) == ':'
                && text.charAt(0) > ' '
                && HeaderIndex.isName(message.name(line, text));
    }

    // The writer turns a carriage return inside a line into a space.
    private static void writeFolded(Span header, SipWriter out) {
        for (String line : header.toString().split("\r?\n")) {
            if (!line.isBlank()) out.text(line).endLine();
        }
    }
}
