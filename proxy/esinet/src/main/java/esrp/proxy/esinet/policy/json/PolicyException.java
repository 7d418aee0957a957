package esrp.proxy.esinet.policy.json;

/** Why a policy is refused: the rule, if one is at fault, and the reason, in one line. */
public final class PolicyException extends Exception {
    private static final long serialVersionUID = 1;
    private static final int MAX_LENGTH = 400;

    public PolicyException(String reason) {
        super(oneLine(reason));
    }

    /** Makes a policy's own text safe for a log. */
    public static String oneLine(String text) {
        String cut = text.length() > MAX_LENGTH ? text.substring(0, MAX_LENGTH) + "..." : text;
        return cut.replaceAll("\\p{Cntrl}", " ");
    }
}
