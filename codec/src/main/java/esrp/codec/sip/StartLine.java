package esrp.codec.sip;

import esrp.codec.text.Span;
import org.jspecify.annotations.Nullable;

/** A request line or a status line (RFC 3261 §7.1 and §7.2). */
final class StartLine {
    private static final String VERSION = "SIP/2.0";

    private final Span methodToken = new Span();
    private final Span requestUri = new Span();
    private final Span word = new Span();
    private Method method = Method.OTHER;
    private boolean request;
    private boolean untidy;
    private int status;

    @Nullable
    Defect read(Span line) {
        int gap = line.find(' ', line.start());
        methodToken.wrap(line, line.start(), gap);
        request = !methodToken.startsWithIgnoreCase("SIP/");
        requestUri.clear();
        status = 0;
        untidy = false;
        return request ? readRequest(line, gap) : readStatus(line, gap);
    }

    private @Nullable Defect readStatus(Span line, int gap) {
        word.wrap(line, gap, line.end()).trim();
        long code = word.wrap(line, word.start(), word.find(' ', word.start())).toUnsignedInt();
        if (code < 100 || code > 699) return Defect.NOT_SIP;
        status = (int) code;
        return methodToken.equalsIgnoreCase(VERSION) ? null : Defect.VERSION;
    }

    private @Nullable Defect readRequest(Span line, int gap) {
        method = Method.of(methodToken);
        int version = line.end();
        while (version > gap && line.at(version - 1) != ' ') version--;
        if (!word.wrap(line, version, line.end()).startsWithIgnoreCase("SIP/")) return Defect.NOT_SIP;
        requestUri.wrap(line, gap, version).trim();
        int length = requestUri.length();
        if (length > 2 && requestUri.charAt(0) == '<' && requestUri.charAt(length - 1) == '>') {
            requestUri.wrap(line, requestUri.start() + 1, requestUri.end() - 1);
        }
        untidy = requestUri.length() != version - gap - 2 || line.at(line.end()) == ' ';
        if (!word.equalsIgnoreCase(VERSION)) return Defect.VERSION;
        return requestUri.find(' ', requestUri.start()) < requestUri.end() ? Defect.REQUEST_URI : null;
    }

    boolean isRequest() {
        return request;
    }

    boolean isUntidy() {
        return untidy;
    }

    Method method() {
        return method;
    }

    Span methodToken() {
        return methodToken;
    }

    Span requestUri() {
        return requestUri;
    }

    int status() {
        return status;
    }
}
