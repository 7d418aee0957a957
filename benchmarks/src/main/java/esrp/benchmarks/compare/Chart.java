package esrp.benchmarks.compare;

import java.util.List;
import java.util.Locale;

/** Draws the headline figure as a bar for each row, in SVG for a light or a dark page. */
final class Chart {
    private static final int WIDTH = 720;
    private static final int TOP = 64;
    private static final int ROW_HEIGHT = 30;
    private static final int LONGEST_BAR = 470;

    private static final String PAGE = """
            <svg xmlns="http://www.w3.org/2000/svg" width="%1$d" height="%2$d" viewBox="0 0 %1$d %2$d" role="img">
            <title>%3$s</title>
            <style>
              text { font: 14px system-ui, sans-serif; fill: #1f2328 }
              .page { fill: #fff } .note { font-size: 12px; fill: #59636e }
              .ours { fill: #0969da } .other { fill: #afb8c1 }
              @media (prefers-color-scheme: dark) {
                text { fill: #f0f6fc } .page { fill: #0d1117 } .note { fill: #9198a1 }
                .ours { fill: #4493f8 } .other { fill: #59636e }
              }
            </style>
            <rect class="page" width="100%%" height="100%%" rx="6"/>
            <text x="16" y="26" style="font-weight: 600">%3$s</text>
            <text x="16" y="46" class="note">%4$s</text>
            %5$s</svg>
            """;

    private static final String BAR = """
            <g transform="translate(150 %d)">
              <text x="-10" y="15" text-anchor="end">%s</text>
              <rect class="%s" width="%.1f" height="20" rx="2"/>
              <text x="%.1f" y="15">%s</text>
            </g>
            """;

    private Chart() {}

    static String of(Results results) {
        Figure figure = results.headline();
        List<String> rows = results.rows();
        double largest = rows.stream()
                .mapToDouble(row -> results.value(row, figure))
                .filter(Double::isFinite)
                .reduce(Double.MIN_VALUE, Math::max);
        StringBuilder bars = new StringBuilder();
        int y = TOP;
        for (String row : rows) {
            double value = results.value(row, figure);
            double length = Double.isFinite(value) ? Math.max(0, value) / largest * LONGEST_BAR : 0;
            String style = row.startsWith(Subject.ESRP.toString()) ? "ours" : "other";
            bars.append(String.format(Locale.ROOT, BAR, y, row, style, length, length + 8, figure.format(value)));
            y += ROW_HEIGHT;
        }
        return String.format(Locale.ROOT, PAGE, WIDTH, y + 8, figure.heading, results.title(), bars);
    }
}
