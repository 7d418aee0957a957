package esrp.proxy.esinet.policy.source;

import static esrp.proxy.json.SharedJson.JSON;

import com.fasterxml.jackson.databind.JsonNode;
import esrp.proxy.esinet.jws.Jws;
import esrp.proxy.esinet.jws.JwsException;
import esrp.proxy.esinet.jws.JwsVerifier;
import esrp.proxy.esinet.policy.json.Json;
import esrp.proxy.esinet.policy.json.PolicyException;
import esrp.proxy.esinet.policy.rules.RoutePolicy;
import java.time.Instant;
import java.util.Base64;

/**
 * A policy from the store, with all that is needed to verify it again while the store is down.
 *
 * @param chain what its x5u gave, in base64; empty if that was not needed
 */
record SignedPolicy(RoutePolicy policy, JsonNode jws, Instant verified, String chain) {
    static SignedPolicy verify(JsonNode jws, JwsVerifier verifier, Instant now, JwsVerifier.Chains chains)
            throws JwsException, PolicyException {
        StringBuilder chain = new StringBuilder();
        byte[] payload = verifier.verify(Jws.of(jws), now, url -> {
            byte[] fetched = chains.fetch(url);
            chain.append(Base64.getEncoder().encodeToString(fetched));
            return fetched;
        });
        return new SignedPolicy(RoutePolicy.of(Json.parse(payload), now), jws, now, chain.toString());
    }

    /** Verifies a saved policy against today's trust anchors, as of the time when it was fetched. */
    static SignedPolicy restore(JsonNode saved, JwsVerifier verifier) throws JwsException, PolicyException {
        Instant verified = Instant.ofEpochMilli(saved.path("verified").asLong());
        return verify(
                saved.path("jws"),
                verifier,
                verified,
                url -> Base64.getMimeDecoder().decode(saved.path("chain").asText()));
    }

    JsonNode toSaved() {
        return JSON.createObjectNode()
                .put("verified", verified.toEpochMilli())
                .put("chain", chain)
                .set("jws", jws);
    }
}
