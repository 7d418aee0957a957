package esrp.proxy.dataservice;

import static java.nio.charset.StandardCharsets.UTF_8;

import esrp.codec.location.Location;
import esrp.codec.location.LocationXml;
import java.security.GeneralSecurityException;
import java.util.HexFormat;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import javax.crypto.Mac;
import javax.crypto.spec.SecretKeySpec;
import org.jspecify.annotations.Nullable;

/**
 * The configured default locations, one link each. The token is a keyed hash of the location, so the link still works
 * after a restart, and on every node with the same key.
 */
final class DefaultLocations {
    private static final String HMAC = "HmacSHA256";

    private final byte[] key;
    private final Map<Location, String> tokens = new ConcurrentHashMap<>();
    private final Map<String, Location> locations = new ConcurrentHashMap<>();

    DefaultLocations(byte[] key) {
        this.key = key;
    }

    String tokenOf(Location location) {
        return tokens.computeIfAbsent(location, this::add);
    }

    @Nullable
    Location get(String token) {
        return locations.get(token);
    }

    private String add(Location location) {
        try {
            Mac mac = Mac.getInstance(HMAC);
            mac.init(new SecretKeySpec(key, HMAC));
            byte[] hash = mac.doFinal(("default location " + LocationXml.write(location)).getBytes(UTF_8));
            String token = HexFormat.of().formatHex(hash, 0, LocationTable.TOKEN_BYTES);
            locations.put(token, location);
            return token;
        } catch (GeneralSecurityException e) {
            throw new IllegalStateException("every JDK has " + HMAC, e);
        }
    }
}
