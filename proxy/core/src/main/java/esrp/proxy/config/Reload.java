package esrp.proxy.config;

import java.util.List;

/**
 * How a reload went.
 *
 * @param problems why the old configuration stays; empty if the new one is in force
 * @param needRestart keys whose new values wait for a restart
 */
public record Reload(List<String> problems, List<String> needRestart) {
    public boolean applied() {
        return problems.isEmpty();
    }
}
