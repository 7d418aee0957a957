package esrp.proxy.admin;

import static esrp.proxy.json.SharedJson.JSON;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.MissingNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import esrp.proxy.http.Response;
import java.io.IOException;

/** The API's bodies. */
public final class ApiJson {
    private ApiJson() {}

    public static ObjectNode object() {
        return JSON.createObjectNode();
    }

    /** Anything that is not JSON reads as a value with no fields. */
    public static JsonNode read(byte[] bytes) {
        return read(bytes, 0, bytes.length);
    }

    public static JsonNode read(byte[] bytes, int start, int end) {
        try {
            return JSON.readTree(bytes, start, end - start);
        } catch (IOException notJson) {
            return MissingNode.getInstance();
        }
    }

    public static Response ok(JsonNode body) {
        return response(200, body);
    }

    public static Response error(int status, String reason) {
        return response(status, object().put("error", reason));
    }

    public static Response response(int status, JsonNode body) {
        return Response.of(status, "application/json", body + "\n");
    }
}
