package io.tightbeam.benchmarks;

import io.tightbeam.benchmarks.load.Statistics;
import java.util.List;
import java.util.Locale;

/** The results as a table, as CSV and as a chart. */
final class Report {
    private Report() {}

    static String table(List<Result> results) {
        StringBuilder table = new StringBuilder("| Work | Ours | Peer | Ratio | Target |\n|---|--:|--:|--:|--:|\n");
        for (Result result : results) {
            Row row = result.row();
            table.append(String.format(
                    Locale.ROOT,
                    "| %s | %s | %s | %.2f | %s%s |\n",
                    row.work(),
                    figure(result.ours(), row.unit()),
                    figure(result.peer(), row.unit()),
                    result.ratio(),
                    row.target(),
                    result.isMet() ? "" : ", **missed**"));
        }
        return table.toString();
    }

    private static String figure(List<Double> samples, String unit) {
        double median = Statistics.median(samples);
        double spread = Statistics.spread(samples);
        return String.format(Locale.ROOT, median < 100 ? "%.1f %s" : "%,.0f %s", median, unit)
                + (spread > 0 ? String.format(Locale.ROOT, " ±%.0f%%", 100 * spread) : "");
    }

    static String csv(List<Result> results) {
        StringBuilder csv = new StringBuilder("work,ours,peer,ratio,target\n");
        for (Result result : results) {
            csv.append(String.format(
                    Locale.ROOT,
                    "%s,%.2f,%.2f,%.3f,%s\n",
                    result.row().work(),
                    Statistics.median(result.ours()),
                    Statistics.median(result.peer()),
                    result.ratio(),
                    result.row().target()));
        }
        return csv.toString();
    }

    /** Draws each ratio as a bar from 1 on a logarithmic scale, with a mark at its target. */
    static String chart(List<Result> results) {
        int height = 24 * results.size() + 44;
        StringBuilder svg = new StringBuilder("<svg xmlns='http://www.w3.org/2000/svg' width='820' height='" + height
                + "' font-family='sans-serif' font-size='13'>\n<rect width='100%' height='100%' fill='white'/>\n");
        for (double tick = 0.25; tick <= 16; tick *= 2) {
            svg.append(String.format(
                    Locale.ROOT,
                    "<path d='M%d 4V%d' stroke='#ddd'/><text x='%1$d' y='%d' text-anchor='middle'>%s×</text>\n",
                    x(tick),
                    height - 36,
                    height - 22,
                    tick < 1 ? "" + tick : "" + (int) tick));
        }
        int y = 8;
        for (Result result : results) {
            int end = x(result.ratio());
            svg.append(String.format(
                    Locale.ROOT,
                    "<text x='330' y='%d' text-anchor='end'>%s</text><rect x='%d' y='%d' width='%d' height='16' fill='%s'/>"
                            + "<path d='M%d %dv20' stroke='black' stroke-width='2'/><text x='812' y='%1$d' text-anchor='end'>%.2f</text>\n",
                    y + 13,
                    result.row().work(),
                    Math.min(end, x(1)),
                    y,
                    Math.abs(end - x(1)),
                    result.isMet() ? "#2b7bba" : "#e08214",
                    x(result.row().target()),
                    y - 2,
                    result.ratio()));
            y += 24;
        }
        return svg + "<text x='330' y='" + (height - 5)
                + "'>Higher is better. Black marks are targets; orange bars miss theirs.</text>\n</svg>\n";
    }

    private static int x(double ratio) {
        return (int) Math.round(490 + 65 * Math.log(Math.max(0.2, Math.min(18, ratio))) / Math.log(2));
    }
}
