package esrp.proxy.classify;

import esrp.codec.sip.Address;
import esrp.codec.sip.Header;
import esrp.codec.sip.HeaderValues;
import esrp.codec.sip.SipMessage;
import esrp.codec.sip.UriView;
import esrp.codec.text.Span;

/** The addresses and numbers by which a caller may be called back, as hashed keys. One lane's, and reusable. */
final class CallerNames {
    static final int MAX_NAMES = 4;
    /** A number this short means one person only within its own domain. */
    private static final int LONGEST_EXTENSION = 6;

    private final long seed;
    private final long[] keys = new long[MAX_NAMES];
    private final HeaderValues values = new HeaderValues();
    private final Address address = new Address();
    private final UriView uri = new UriView();
    private final StringBuilder digits = new StringBuilder();
    private int count;

    CallerNames(long seed) {
        this.seed = seed;
    }

    /** Reads the Contact, then the asserted identities, then From. */
    CallerNames ofCaller(SipMessage request) {
        count = 0;
        if (values.wrap(request, Header.CONTACT).next()) {
            addAddress(address.wrap(values.value()).uri());
        }
        values.wrap(request, Header.P_ASSERTED_IDENTITY);
        while (count < MAX_NAMES && values.next()) {
            addIdentity(address.wrap(values.value()).uri());
        }
        addIdentity(request.from().uri());
        return this;
    }

    /** Reads a callback's Request-URI: its address, then its number. */
    CallerNames ofTarget(Span target) {
        count = 0;
        addAddress(target);
        addNumber(target);
        return this;
    }

    int count() {
        return count;
    }

    long key(int index) {
        return keys[index];
    }

    private void addIdentity(Span identity) {
        if (addNumber(identity) <= LONGEST_EXTENSION) {
            addAddress(identity);
        }
    }

    /** Returns how many digits the number has. */
    private int addNumber(Span text) {
        if (!DialStrings.readDigits(uri.wrap(text).user(), digits).isEmpty()) {
            add(hash(~seed, digits));
        }
        return digits.length();
    }

    private void addAddress(Span text) {
        if (!uri.wrap(text).isSip()) {
            add(text.hash(seed));
        } else if (!uri.host().equalsIgnoreCase("anonymous.invalid")) {
            int port = uri.port() != 0 ? uri.port() : uri.isSecure() ? 5061 : 5060;
            add(Span.mix(hash(uri.user().hash(seed), uri.host()), port));
        }
    }

    private static long hash(long start, CharSequence anyCase) {
        long hash = start;
        for (int i = 0; i < anyCase.length(); i++) {
            hash = Span.mix(hash, Character.toLowerCase(anyCase.charAt(i)));
        }
        return hash;
    }

    private void add(long key) {
        for (int i = 0; i < count; i++) {
            if (keys[i] == key) {
                return;
            }
        }
        if (count < MAX_NAMES) {
            keys[count++] = key;
        }
    }
}
