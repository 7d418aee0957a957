package esrp.benchmarks.drill;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;

/** Prints a drill's figures as they come, and keeps the criteria that were missed. */
final class DrillReport {
    private final List<String> missed = new ArrayList<>();
    private final List<String> misbehaviour = new ArrayList<>();

    void heading(String text) {
        System.out.println("\n" + text);
    }

    void figure(String name, String format, Object... values) {
        print("", name, format, values);
    }

    /** A criterion that holds on any machine, however busy. */
    void behaviour(boolean holds, String name, String format, Object... values) {
        if (!holds) misbehaviour.add(name + ": " + String.format(Locale.ROOT, format, values));
        speed(holds, name, format, values);
    }

    /** A criterion that needs a quiet machine. */
    void speed(boolean holds, String name, String format, Object... values) {
        if (!holds) missed.add(name);
        print(holds ? "ok" : "MISSED", name, format, values);
    }

    List<String> missed() {
        return missed;
    }

    List<String> misbehaviour() {
        return misbehaviour;
    }

    private static void print(String verdict, String name, String format, Object... values) {
        System.out.printf("  %-6s  %-52s  %s%n", verdict, name, String.format(Locale.ROOT, format, values));
    }
}
