package esrp.proxy.config;

import esrp.proxy.config.Key.Form;
import java.util.List;

/** One entry of {@code admin-users}. */
public record UserConfig(
        @Key(doc = "The name that the audit trail shows.") String name,

        @Key(doc = "The token with which the user signs in.", form = Form.SECRET)
        String token,

        @Key(doc = "A viewer reads, an operator also closes and diverts, and an admin does all.", or = "viewer")
        Role role,

        @Key(doc = "The only PSAPs that the user sees and changes, by URI or short name.", form = Form.ONE_OR_MORE)
        List<String> psaps) {

    /** Each may do all that the one before it may. */
    public enum Role {
        VIEWER,
        OPERATOR,
        ADMIN
    }

    @Override
    public String toString() {
        return name + " (" + role + ")";
    }
}
