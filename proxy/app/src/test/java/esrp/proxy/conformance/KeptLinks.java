package esrp.proxy.conformance;

import static java.nio.charset.StandardCharsets.UTF_8;

import esrp.codec.location.Location;
import esrp.proxy.locate.Links;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A data service with no socket, which keeps what it is given. */
final class KeptLinks implements Links {
    static final String DEFAULT = "https://data.test/default";
    static final String FIRST = "https://data.test/1";
    static final String PROVIDER = "https://data.test/provider";

    final List<String> published = new ArrayList<>();
    final List<String> released = new ArrayList<>();
    boolean full;

    @Override
    public @Nullable String publish(byte[] pidf) {
        if (full) return null;
        published.add(new String(pidf, UTF_8));
        return "https://data.test/" + published.size();
    }

    @Override
    public void release(String url) {
        released.add(url);
    }

    @Override
    public String publishDefault(Location location) {
        return DEFAULT;
    }

    @Override
    public String providerInfo() {
        return PROVIDER;
    }
}
