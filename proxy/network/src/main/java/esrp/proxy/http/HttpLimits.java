package esrp.proxy.http;

import java.time.Duration;

/**
 * What one server will put up with.
 *
 * @param bodyBytes a larger request body gets 413
 * @param connections one more closes the connection that has gone longest without a whole request
 * @param idle how long a connection may wait for a whole request, or for its answer, before it is closed
 */
public record HttpLimits(int bodyBytes, int connections, Duration idle) {
    public static final HttpLimits DEFAULT = new HttpLimits(64 * 1024, 512, Duration.ofSeconds(60));
}
