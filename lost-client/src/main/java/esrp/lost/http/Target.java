package esrp.lost.http;

import java.net.URI;
import java.net.URISyntaxException;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** An http or https URL, taken apart. */
record Target(URI uri, Origin origin) {

    /** What connections are pooled by. An IPv6 host has no brackets. */
    record Origin(boolean tls, String host, int port) {}

    static @Nullable Target parse(String url) {
        try {
            return of(new URI(url.strip()));
        } catch (URISyntaxException e) {
            return null;
        }
    }

    /** Where a Location header leads from here. */
    @Nullable
    Target resolve(String location) {
        try {
            URI base = uri.getRawPath().isEmpty() ? uri.resolve("/") : uri;
            return of(base.resolve(new URI(location.strip())));
        } catch (URISyntaxException e) {
            return null;
        }
    }

    String hostHeader() {
        return uri.getPort() < 0 ? uri.getHost() : uri.getHost() + ":" + uri.getPort();
    }

    String pathAndQuery() {
        String path = uri.getRawPath().isEmpty() ? "/" : uri.getRawPath();
        return uri.getRawQuery() == null ? path : path + "?" + uri.getRawQuery();
    }

    private static @Nullable Target of(URI uri) {
        boolean tls = "https".equalsIgnoreCase(uri.getScheme());
        if (!tls && !"http".equalsIgnoreCase(uri.getScheme()) || uri.getHost() == null || uri.getPort() > 0xffff) {
            return null;
        }
        String host = uri.getHost().toLowerCase(Locale.ROOT).replace("[", "").replace("]", "");
        int port = uri.getPort() >= 0 ? uri.getPort() : tls ? 443 : 80;
        String ascii = uri.toASCIIString();
        return new Target(ascii.equals(uri.toString()) ? uri : URI.create(ascii), new Origin(tls, host, port));
    }
}
