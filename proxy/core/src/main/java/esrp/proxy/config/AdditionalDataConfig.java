package esrp.proxy.config;

/** The {@code additional-data} section. */
public record AdditionalDataConfig(
        @Key(doc = "When data that comes by reference is fetched.", or = "when-needed", i3 = "always")
        Fetch fetch) {

    /** When a reference is fetched. */
    public enum Fetch {
        WHEN_NEEDED,
        ALWAYS
    }
}
