package esrp.codec.sip;

import esrp.codec.text.Span;

/** A reusable view of {@code host}, {@code host:port} or {@code [address]:port}. */
final class HostPort {
    private final Span host = new Span();
    private final Span digits = new Span();
    private int port;

    /** Returns whether the text is well formed. */
    boolean read(Span text, int start, int end) {
        host.wrap(text, start, end).trim();
        int limit = host.end();
        boolean bracketed = !host.isEmpty() && host.charAt(0) == '[';
        int close = bracketed ? host.find(']', host.start()) : host.start();
        int colon = host.find(':', close);
        long number =
                colon == limit ? 0 : digits.wrap(text, colon + 1, limit).trim().toUnsignedInt();
        host.wrap(text, bracketed ? host.start() + 1 : host.start(), bracketed ? close : colon)
                .trim();
        boolean portFits = number >= 0 && number <= 0xFFFF;
        port = portFits ? (int) number : 0;
        return portFits && !host.isEmpty() && close < limit;
    }

    Span host() {
        return host;
    }

    int port() {
        return port;
    }
}
