package esrp.codec.mime;

import esrp.codec.text.ByteWindow;

/** What a body part holds, by its media type or, where that is missing or plainly wrong, by its content. */
public enum PartKind {
    SDP,
    PIDF,
    /** An eCall's minimum set of data. */
    MSD,
    /** An eCall's control block. */
    CONTROL,
    /** Any other block of additional data. */
    DATA,
    OTHER;

    private static final String APPLICATION = "application/";
    private static final String FAMILY = "EmergencyCallData.";

    static PartKind ofType(ByteWindow bytes, int from, int to) {
        if (!bytes.startsWith(APPLICATION, from, to)) return OTHER;
        int subtype = from + APPLICATION.length();
        if (bytes.is("sdp", subtype, to)) return SDP;
        if (bytes.is("pidf+xml", subtype, to)) return PIDF;
        if (bytes.startsWith(FAMILY, subtype, to)) {
            int name = subtype + FAMILY.length();
            if (bytes.is("eCall.MSD", name, to) || bytes.is("eCall.MSD+per", name, to)) return MSD;
            return bytes.is("Control+xml", name, to) || bytes.is("eCall.Control+xml", name, to) ? CONTROL : DATA;
        }
        // The early additional-data draft's types.
        return bytes.startsWith("add", subtype, to) && bytes.endsWith("+xml", subtype, to) ? DATA : OTHER;
    }

    static PartKind ofRoot(String name) {
        if (name.equalsIgnoreCase("presence")) return PIDF;
        if (name.equalsIgnoreCase(FAMILY + "Control")) return CONTROL;
        return name.regionMatches(true, 0, FAMILY, 0, FAMILY.length()) ? DATA : OTHER;
    }
}
