package esrp.proxy.config;

import esrp.codec.location.Location;
import esrp.lost.http.AddressRange;

/** One entry of {@code location.by-source}. */
public record SourceDefault(
        @Key(doc = "A sending address or CIDR range.") AddressRange source,

        @Key(doc = "The location of its calls that have no other.", name = "default")
        Location defaultLocation) {}
