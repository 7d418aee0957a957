package esrp.proxy.gis.number;

import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * A telephone number without its punctuation, and without the zeros that a trunk prefix adds and a spreadsheet drops.
 *
 * @param country its country code, or 0 if it was written without one
 * @param national the rest
 * @param whole all its digits
 */
record PhoneNumber(int country, long national, long whole) {
    /** E.164 §6.1. */
    private static final int MAX_DIGITS = 15;

    /** The country codes of one or two digits. All others have three. */
    private static final Pattern SHORT_CODE =
            Pattern.compile("[17]|2[07]|3[0-469]|4[013-9]|5[1-8]|6[0-6]|8[1246]|9[0-58]");

    /** The number in a SIP or tel URI, or one that stands alone. Null if there is none. */
    static @Nullable PhoneNumber of(String text) {
        StringBuilder digits = new StringBuilder();
        boolean international = false;
        for (int i = text.indexOf(':') + 1; i < text.length() && "@;".indexOf(text.charAt(i)) < 0; i++) {
            char c = text.charAt(i);
            if (c >= '0' && c <= '9') {
                digits.append(c);
            } else if (digits.isEmpty() && (c == '+' || text.regionMatches(true, i, "%2B", 0, 3))) {
                international = true;
                i += c == '+' ? 0 : 2;
            } else if ("-.()/'".indexOf(c) < 0
                    && !Character.isSpaceChar(c)
                    && Character.getType(c) != Character.DASH_PUNCTUATION) {
                return null;
            }
        }
        if (!international && digits.length() > 10 && digits.indexOf("00") == 0) {
            international = true;
            digits.delete(0, 2);
        }
        if (digits.isEmpty() || digits.length() > MAX_DIGITS) return null;
        long whole = Long.parseLong(digits, 0, digits.length(), 10);
        int code = 0;
        if (international || digits.length() == 11 && digits.charAt(0) == '1') {
            Matcher shortCode = SHORT_CODE.matcher(digits);
            code = shortCode.lookingAt() ? shortCode.end() : 3;
        }
        return code == 0 || code >= digits.length()
                ? new PhoneNumber(0, whole, whole)
                : new PhoneNumber(
                        Integer.parseInt(digits, 0, code, 10),
                        Long.parseLong(digits, code, digits.length(), 10),
                        whole);
    }
}
