package esrp.proxy.transaction;

import esrp.codec.text.Span;
import java.util.HexFormat;

/** Reads back the hexadecimal numbers that this proxy writes into branches and routes. */
public final class Hex {
    private Hex() {}

    /** The number in {@code digits} characters from {@code index}, or 0 if they are not all hexadecimal. */
    public static long read(Span text, int index, int digits) {
        long number = 0;
        for (int i = index; i < index + digits; i++) {
            char digit = text.charAt(i);
            if (!HexFormat.isHexDigit(digit)) return 0;
            number = number << 4 | HexFormat.fromHexDigit(digit);
        }
        return number;
    }
}
