package esrp.proxy.esinet.policy;

import esrp.proxy.config.PolicyConfig;
import esrp.proxy.esinet.jws.JwsException;
import esrp.proxy.esinet.jws.JwsVerifier;
import esrp.proxy.esinet.policy.rules.RuleBook;
import esrp.proxy.esinet.policy.source.Folder;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The files that the {@code policy} section names, read and compiled but not yet in force. */
public record PolicyFiles(
        PolicyConfig config, Folder folder, @Nullable JwsVerifier verifier) {
    /**
     * Reads them without using the network. A bad policy is one of the {@link #refusals()}.
     *
     * @throws IOException if {@code policy.trust} cannot be read
     */
    public static PolicyFiles read(PolicyConfig config, Instant now) throws IOException {
        Path trust = config.trust();
        Path dir = config.dir();
        try {
            JwsVerifier verifier = trust == null ? null : JwsVerifier.trusting(trust);
            return new PolicyFiles(config, dir == null ? Folder.EMPTY : Folder.read(dir, verifier, now), verifier);
        } catch (JwsException e) {
            throw new IOException(e.getMessage(), e);
        }
    }

    /** One line for each file that was refused: its name, the rule and the reason. */
    public List<String> refusals() {
        return folder.refusals();
    }

    public List<String> warnings() {
        List<String> warnings = new ArrayList<>(folder.warnings());
        // A store may hold whatever the folder lacks.
        if (config.store() == null) warnings.addAll(new RuleBook(folder.policies(), config.defaultQueue()).warnings());
        return warnings;
    }
}
