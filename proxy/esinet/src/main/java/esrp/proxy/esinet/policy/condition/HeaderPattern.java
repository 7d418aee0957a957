package esrp.proxy.esinet.policy.condition;

import com.google.re2j.Matcher;
import com.google.re2j.Pattern;
import com.google.re2j.PatternSyntaxException;
import esrp.proxy.esinet.policy.facts.Facts;
import esrp.proxy.esinet.policy.facts.HeaderName;
import esrp.proxy.esinet.policy.json.Members;
import esrp.proxy.esinet.policy.json.PolicyException;

/** A regular expression on a header. RE2 never backtracks, so its worst cost is known before it runs. */
record HeaderPattern(HeaderName name, Pattern pattern) implements Condition {
    static final int MAX_PROGRAM_SIZE = 500;
    private static final int MAX_LENGTH = 500;
    private static final double MAX_EXPANSION = 1_000_000;
    private static final Pattern REPEAT = Pattern.compile("\\{(?:\\d*,)?(\\d+),?\\}");

    static HeaderPattern of(HeaderName name, Members json) throws PolicyException {
        String source = json.text("content");
        try {
            Pattern pattern = mayCompile(source) ? Pattern.compile(source, Pattern.CASE_INSENSITIVE) : null;
            if (pattern == null || pattern.programSize() > MAX_PROGRAM_SIZE) {
                throw json.refusal("the regular expression is too large; shorten it, or use smaller counts in {}");
            }
            return new HeaderPattern(name, pattern);
        } catch (PatternSyntaxException e) {
            throw json.wrong("content", "an RE2 regular expression: " + e.getDescription());
        }
    }

    // Compiling writes out each counted repeat, so nested ones could fill the heap before the size is known.
    private static boolean mayCompile(String source) {
        if (source.length() > MAX_LENGTH) return false;
        double size = source.length();
        for (Matcher repeat = REPEAT.matcher(source); repeat.find(); ) {
            size *= Math.max(1, Double.parseDouble(repeat.group(1)));
        }
        return size <= MAX_EXPANSION;
    }

    @Override
    public boolean holds(Facts facts) {
        for (String value : facts.lines(name)) {
            if (facts.afford((value.length() + 1L) * pattern.programSize())
                    && pattern.matcher(value).find()) {
                return true;
            }
        }
        return false;
    }
}
