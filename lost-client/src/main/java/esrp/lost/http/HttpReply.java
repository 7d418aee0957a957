package esrp.lost.http;

import static java.nio.charset.StandardCharsets.UTF_8;

import org.jspecify.annotations.Nullable;

/**
 * What a server answered, or why there is no answer.
 *
 * @param status 0 after a failure
 * @param contentType empty if the server named none
 * @param detail more about a failure; never holds the URL's path, which may identify a caller
 */
public record HttpReply(
        int status,
        String contentType,
        byte[] body,
        @Nullable Failure failure,
        String detail) {

    public enum Failure {
        BAD_REQUEST("not a valid HTTP request"),
        NOT_ALLOWED("not on the allow list"),
        DNS("host name not found"),
        CONNECT("cannot connect"),
        TLS("TLS failed"),
        TIMEOUT("no answer in time"),
        CLOSED("connection closed early"),
        MALFORMED("reply is not HTTP"),
        TOO_LARGE("reply too large"),
        REDIRECT("redirect not followed"),
        OVERLOADED("too many requests waiting");

        private final String text;

        Failure(String text) {
            this.text = text;
        }
    }

    public static HttpReply of(int status, String contentType, byte[] body) {
        return new HttpReply(status, contentType, body, null, "");
    }

    public static HttpReply failed(Failure failure) {
        return failed(failure, "");
    }

    public static HttpReply failed(Failure failure, String detail) {
        return new HttpReply(0, "", new byte[0], failure, detail);
    }

    /** Whether the status is 2xx. */
    public boolean ok() {
        return status / 100 == 2;
    }

    public String text() {
        return new String(body, UTF_8);
    }

    /** The failure or the status, in a few words for a log or a record. */
    public String summary() {
        if (failure == null) return "HTTP " + status;
        return detail.isEmpty() ? failure.text : failure.text + ": " + detail;
    }
}
