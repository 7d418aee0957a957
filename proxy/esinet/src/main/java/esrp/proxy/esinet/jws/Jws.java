package esrp.proxy.esinet.jws;

import static esrp.proxy.json.SharedJson.JSON;
import static java.nio.charset.StandardCharsets.US_ASCII;
import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.util.ByteArrayBuilder;
import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.Base64;
import org.jspecify.annotations.Nullable;

/** A JWS in the flattened JSON form (RFC 7515 §7.2.2). Each field is still in base64url. */
public record Jws(String header, String payload, String signature) {
    static final String EDDSA = "EdDSA";

    private static final String NO_ALGORITHM = encode("{\"alg\":\"none\"}".getBytes(UTF_8));

    /** A JWS with {@code alg} "none", which i3 allows for log events. No {@link JwsVerifier} accepts it. */
    public static Jws unsigned(byte[] payload) {
        return new Jws(NO_ALGORITHM, encode(payload), "");
    }

    /** Whether the JSON is meant as a JWS, whole or not. */
    public static boolean resembles(JsonNode json) {
        return json.has("payload") || json.has("protected") || json.has("signature");
    }

    public static Jws of(JsonNode json) throws JwsException {
        return new Jws(member(json, "protected"), member(json, "payload"), member(json, "signature"));
    }

    /** The flattened form of a JWS in the compact form (RFC 7515 §7.1), or null if the text is none. */
    public static @Nullable JsonNode flatten(String text) {
        if (!text.matches("[\\w-]++\\.[\\w-]++\\.[\\w-]*+")) return null;
        String[] parts = text.split("\\.", -1);
        return JSON.createObjectNode()
                .put("protected", parts[0])
                .put("payload", parts[1])
                .put("signature", parts[2]);
    }

    private static String member(JsonNode json, String name) throws JwsException {
        if (!json.path(name).isTextual()) throw new JwsException("is not a flattened JWS: it has no " + name);
        return json.path(name).asText();
    }

    public byte[] toJson() {
        ByteArrayBuilder out = new ByteArrayBuilder(header.length() + payload.length() + signature.length() + 64);
        try (JsonGenerator json = JSON.createGenerator(out)) {
            json.writeStartObject();
            json.writeStringField("protected", header);
            json.writeStringField("payload", payload);
            json.writeStringField("signature", signature);
            json.writeEndObject();
        } catch (IOException inMemory) {
            throw new UncheckedIOException(inMemory);
        }
        return out.toByteArray();
    }

    /** The payload, whether or not the signature holds. */
    public byte[] unverifiedPayload() throws JwsException {
        return decode(payload, "payload");
    }

    JsonNode parameters() throws JwsException {
        try {
            return JSON.reader()
                    .with(JsonParser.Feature.STRICT_DUPLICATE_DETECTION)
                    .readTree(decode(header, "protected header"));
        } catch (IOException e) {
            throw new JwsException("the protected header is not JSON");
        }
    }

    byte[] signingInput() {
        return (header + '.' + payload).getBytes(US_ASCII);
    }

    static String encode(byte[] bytes) {
        return Base64.getUrlEncoder().withoutPadding().encodeToString(bytes);
    }

    /** Takes plain base64 too, which is what NENA's schema declares. */
    static byte[] decode(String text, String what) throws JwsException {
        try {
            return Base64.getUrlDecoder().decode(text.replace('+', '-').replace('/', '_'));
        } catch (IllegalArgumentException e) {
            throw new JwsException("the " + what + " is not base64url");
        }
    }
}
