package esrp.proxy.config;

import esrp.codec.location.Location;
import esrp.proxy.config.Key.Form;
import java.net.InetAddress;
import java.net.URI;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The {@code location} section. */
public record LocationConfig(
        @Key(doc = "The HELD server that is asked when a call brings no usable location.") @Nullable
        URI lis,

        @Key(doc = "Hosts and ranges from which references may be fetched.", form = Form.HOST_OR_RANGE)
        List<String> allow,

        @Key(doc = "The location of a call that has no other.", name = "default") @Nullable
        Location defaultLocation,

        @Key(doc = "Default locations by sending address.") List<SourceDefault> bySource,

        @Key(doc = "How the proxy adds a location to a call.", or = "reference")
        InsertAs insertAs,

        @Key(doc = "How long a call waits for its location.", or = "3s", min = 1)
        Duration timeout,

        @Key(doc = "Whether early location updates are refused, or only counted.", or = "enforce")
        Updates updates,

        @Key(doc = "The least time between a caller's location updates.", or = "10s")
        Duration updateInterval,

        @Key(doc = "A CSV file of routing numbers (ESRK, pANI) and their places.") @Nullable
        Path byNumber) {

    /** With no routing numbers. */
    public LocationConfig(
            @Nullable URI lis,
            List<String> allow,
            @Nullable Location defaultLocation,
            List<SourceDefault> bySource,
            InsertAs insertAs,
            Duration timeout,
            Updates updates,
            Duration updateInterval) {
        this(lis, allow, defaultLocation, bySource, insertAs, timeout, updates, updateInterval, null);
    }

    /** How an added location travels. */
    public enum InsertAs {
        REFERENCE,
        BODY
    }

    /** What happens to a location update that comes too soon. */
    public enum Updates {
        ENFORCE,
        OBSERVE
    }

    /** The default location of a call from this address: the first by-source entry that holds it, else the default. */
    public @Nullable Location defaultFor(InetAddress source) {
        for (SourceDefault entry : bySource) {
            if (entry.source().contains(source)) return entry.defaultLocation();
        }
        return defaultLocation;
    }
}
