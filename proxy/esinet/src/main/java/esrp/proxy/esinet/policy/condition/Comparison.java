package esrp.proxy.esinet.policy.condition;

import esrp.proxy.esinet.policy.json.Members;
import esrp.proxy.esinet.policy.json.PolicyException;
import java.math.BigDecimal;
import java.util.List;
import java.util.Locale;

/** An operator and its right-hand side, applied to values in lower case. */
record Comparison(Operator operator, String content) {
    private static final int MAX_NUMBER_LENGTH = 32;

    enum Operator {
        EQ,
        NE,
        SS,
        GT,
        LT,
        GE,
        LE
    }

    /** Reads {@code operator}, which must be one of these, and {@code content}. */
    static Comparison of(Members json, String... operators) throws PolicyException {
        Operator operator = Operator.valueOf(json.oneOf("operator", List.of(operators)));
        return new Comparison(operator, json.text("content").toLowerCase(Locale.ROOT));
    }

    /** Whether any value passes; for NE, whether none is equal. */
    boolean test(List<String> values) {
        for (int i = 0; i < values.size(); i++) {
            if (matches(values.get(i))) return operator != Operator.NE;
        }
        return operator == Operator.NE;
    }

    private boolean matches(String value) {
        return switch (operator) {
            case EQ, NE -> value.equals(content);
            case SS -> value.contains(content);
            case GT -> order(value) > 0;
            case LT -> order(value) < 0;
            case GE -> order(value) >= 0;
            case LE -> order(value) <= 0;
        };
    }

    /** As numbers if the content is one, and then NaN for a value that is not; otherwise as text. */
    private double order(String value) {
        double limit = number(content);
        return Double.isNaN(limit) ? value.compareTo(content) : number(value) - limit;
    }

    private static double number(String text) {
        try {
            return text.length() > MAX_NUMBER_LENGTH ? Double.NaN : new BigDecimal(text).doubleValue();
        } catch (NumberFormatException notANumber) {
            return Double.NaN;
        }
    }
}
