package esrp.codec.sip;

import esrp.codec.text.Span;
import org.jspecify.annotations.Nullable;

/** A reusable view of a value such as {@code "Name" <uri>;tag=1}, with or without its brackets (RFC 3261 §20.10). */
public final class Address {
    private final Span uri = new Span();
    private final Span parameters = new Span();
    private final Span found = new Span();
    private final Span tag = new Span();
    private boolean tagKnown;

    public Address wrap(Span value) {
        int open = value.findUnquoted('<', value.start());
        int uriEnd = open < value.end() ? value.find('>', open) : value.find(';', value.start());
        parameters.wrap(value, uriEnd, value.end());
        uri.wrap(value, open < value.end() ? open + 1 : value.start(), uriEnd).trim();
        tagKnown = false;
        return this;
    }

    public Span uri() {
        return uri;
    }

    /** Everything after the URI. */
    public Span parameters() {
        return parameters;
    }

    /** The parameter's value, valid until the next call, or null if the parameter is absent. */
    public @Nullable Span parameter(String name) {
        return parameters.parameter(name, found) ? found : null;
    }

    /** The tag, or an empty span. */
    public Span tag() {
        if (!tagKnown) {
            parameters.parameter("tag", tag);
            tagKnown = true;
        }
        return tag;
    }
}
