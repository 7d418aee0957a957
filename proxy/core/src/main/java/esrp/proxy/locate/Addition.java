package esrp.proxy.locate;

import org.jspecify.annotations.Nullable;

/**
 * A location that the proxy adds to a call: by reference if it has a URL, else as a body part.
 *
 * @param first whether its Geolocation value goes before the caller's, as the default location's does
 * @param published whether the URL is a {@link Links} link, to be released when the call ends
 */
public record Addition(@Nullable String url, byte[] pidf, boolean first, boolean published) {}
