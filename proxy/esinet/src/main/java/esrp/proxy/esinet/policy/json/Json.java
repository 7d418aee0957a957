package esrp.proxy.esinet.policy.json;

import static esrp.proxy.json.SharedJson.JSON;

import com.fasterxml.jackson.core.JsonLocation;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.json.JsonReadFeature;
import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectReader;
import esrp.codec.text.TextFiles;
import java.io.IOException;

/** Turns bytes, however an editor saved them, into JSON. Comments and trailing commas are forgiven. */
public final class Json {
    private static final ObjectReader READER = JSON.reader(DeserializationFeature.FAIL_ON_TRAILING_TOKENS)
            .withFeatures(
                    JsonReadFeature.ALLOW_JAVA_COMMENTS.mappedFeature(),
                    JsonReadFeature.ALLOW_TRAILING_COMMA.mappedFeature(),
                    JsonParser.Feature.STRICT_DUPLICATE_DETECTION);

    private Json() {}

    public static JsonNode parse(byte[] bytes) throws PolicyException {
        try {
            return READER.readTree(TextFiles.decode(bytes));
        } catch (JsonProcessingException e) {
            JsonLocation at = e.getLocation();
            String reason = e.getOriginalMessage()
                    .replaceFirst("(?s) \\((start marker|for \\w+ starting|bound as).*|: enable `.*", "");
            throw new PolicyException("is not JSON" + (at == null ? "" : " at line " + at.getLineNr()) + ": " + reason);
        } catch (IOException e) {
            throw new PolicyException(String.valueOf(e.getMessage()));
        }
    }
}
