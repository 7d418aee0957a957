package esrp.codec.xml;

/** Makes any text safe as the content of an element or of an attribute, in either kind of quotes. */
public final class XmlText {
    private XmlText() {}

    public static String escape(CharSequence text) {
        return append(new StringBuilder(text.length()), text).toString();
    }

    /** Appends the escaped text. A character that XML cannot hold becomes U+FFFD. */
    public static StringBuilder append(StringBuilder out, CharSequence text) {
        for (int i = 0; i < text.length(); ) {
            int c = Character.codePointAt(text, i);
            i += Character.charCount(c);
            switch (c) {
                case '<' -> out.append("&lt;");
                case '>' -> out.append("&gt;");
                case '&' -> out.append("&amp;");
                case '"' -> out.append("&quot;");
                case '\'', '\t', '\n', '\r' -> out.append("&#").append(c).append(';');
                default -> out.appendCodePoint(isAllowed(c) ? c : 0xFFFD);
            }
        }
        return out;
    }

    // XML 1.0 §2.2.
    static boolean isAllowed(int c) {
        if (c < ' ') return c == '\t' || c == '\n' || c == '\r';
        return c < 0xD800 || c >= 0xE000 && c <= 0xFFFD || c >= 0x10000 && c <= Character.MAX_CODE_POINT;
    }
}
