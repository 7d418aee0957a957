package esrp.codec.sip;

import esrp.codec.text.Span;
import org.jspecify.annotations.Nullable;

/** A reusable view of one Via value (RFC 3261 §20.42). The protocol and transport that it names are not checked. */
public final class Via {
    private final Span value = new Span();
    private final Span transport = new Span();
    private final Span parameters = new Span();
    private final Span branch = new Span();
    private final Span found = new Span();
    private final HostPort sentBy = new HostPort();

    public Via wrap(Span text) {
        value.wrap(text);
        int semicolon = value.find(';', value.start());
        parameters.wrap(value, semicolon, value.end());
        parameters.parameter("branch", branch);

        transport.wrap(value, value.start(), semicolon);
        int version = transport.find('/', transport.start());
        int slash = transport.find('/', version + 1);
        transport
                .wrap(value, Math.min((slash < semicolon ? slash : version) + 1, semicolon), semicolon)
                .trim();
        int gap = transport.start();
        while (gap < transport.end() && !Span.isSpace(value.at(gap))) gap++;
        transport.wrap(value, transport.start(), gap);
        sentBy.read(value, gap, semicolon);
        return this;
    }

    public Span value() {
        return value;
    }

    public Span transport() {
        return transport;
    }

    /** The host, without the brackets of an IPv6 address. */
    public Span host() {
        return sentBy.host();
    }

    /** The port, or 0 if none is given. */
    public int port() {
        return sentBy.port();
    }

    /** The branch, or an empty span. */
    public Span branch() {
        return branch;
    }

    /** The parameter's value, valid until the next call, or null if the parameter is absent. */
    public @Nullable Span parameter(String name) {
        // Most values hold a branch and nothing else.
        boolean onlyBranch = !branch.isEmpty() && parameters.length() == ";branch=".length() + branch.length();
        return (!onlyBranch || name.equals("branch")) && parameters.parameter(name, found) ? found : null;
    }
}
