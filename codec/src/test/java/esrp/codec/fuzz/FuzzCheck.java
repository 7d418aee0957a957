package esrp.codec.fuzz;

/** A check that is cheap enough for a fuzzer's inner loop. */
final class FuzzCheck {
    private FuzzCheck() {}

    static void holds(boolean condition, String what) {
        if (!condition) throw new AssertionError("it does not hold that " + what);
    }
}
