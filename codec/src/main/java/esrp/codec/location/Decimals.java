package esrp.codec.location;

/** Reads decimal numbers to the same double as {@link Double#parseDouble}, without a string for up to 18 digits. */
final class Decimals {
    private static final int MAX_DIGITS = 18;
    /** Ten to this power is the last that a double holds exactly. */
    private static final int MAX_SCALE = 22;

    private static final long HIDDEN_BIT = 1L << 52;
    private static final double[] TENS = new double[MAX_SCALE + 1];
    private static final long[] FIVES = new long[MAX_SCALE + 1];

    static {
        TENS[0] = 1;
        FIVES[0] = 1;
        for (int i = 1; i <= MAX_SCALE; i++) {
            TENS[i] = TENS[i - 1] * 10;
            FIVES[i] = FIVES[i - 1] * 5;
        }
    }

    private Decimals() {}

    /** The range as a finite number, or NaN. */
    static double parse(CharSequence text, int from, int to) {
        if (from >= to) return Double.NaN;
        char sign = text.charAt(from);
        int first = sign == '-' || sign == '+' ? from + 1 : from;
        long digits = 0;
        int count = 0;
        int point = -1;
        int i = first;
        for (; i < to; i++) {
            char c = text.charAt(i);
            if (c >= '0' && c <= '9') {
                digits = digits * 10 + (c - '0');
                if (count > 0 || c != '0') count++;
            } else if (c == '.' && point < 0) {
                point = i;
            } else {
                break;
            }
        }
        if (i - first == (point < 0 ? 0 : 1) || i < to && !isExponent(text, i, to)) return Double.NaN;
        int scale = point < 0 ? 0 : i - point - 1;
        double value = i == to && count <= MAX_DIGITS && scale <= MAX_SCALE ? divide(digits, scale) : Double.NaN;
        if (Double.isNaN(value)) {
            value = Double.parseDouble(text.subSequence(first, to).toString());
        }
        if (Double.isInfinite(value)) return Double.NaN;
        return sign == '-' ? 0 - value : value;
    }

    private static boolean isExponent(CharSequence text, int from, int to) {
        if ((text.charAt(from) | 0x20) != 'e') return false;
        int i = from + 1;
        if (i < to && (text.charAt(i) == '-' || text.charAt(i) == '+')) i++;
        if (i == to) return false;
        while (i < to && text.charAt(i) >= '0' && text.charAt(i) <= '9') i++;
        return i == to;
    }

    /** Rounds digits / 10^scale correctly, or gives NaN next to a power of two, where the spacing changes. */
    private static double divide(long digits, int scale) {
        double guess = digits / TENS[scale];
        if (digits <= 2 * HIDDEN_BIT) return guess; // Both operands are exact, so there was one rounding.

        // The guess is off by a unit or two. Its error is so small that arithmetic modulo 2^64 finds it exactly.
        long bits = Double.doubleToRawLongBits(guess);
        long mantissa = bits & (HIDDEN_BIT - 1) | HIDDEN_BIT;
        if (mantissa < HIDDEN_BIT + 4 || mantissa > 2 * HIDDEN_BIT - 4) return Double.NaN;
        int shift = 52 - Math.getExponent(guess) - scale;
        long unit = FIVES[scale] << Math.max(0, -shift);
        long error = (digits << Math.max(0, shift)) - mantissa * unit;
        long steps = Math.floorDiv(2 * error + unit, 2 * unit);
        boolean tie = Math.floorMod(2 * error + unit, 2 * unit) == 0;
        return Double.longBitsToDouble(tie ? (bits + steps) & ~1L : bits + steps);
    }
}
