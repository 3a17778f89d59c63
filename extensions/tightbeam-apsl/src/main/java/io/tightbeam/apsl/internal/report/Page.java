package io.tightbeam.apsl.internal.report;

import io.tightbeam.apsl.Coverage;
import io.tightbeam.apsl.TestReport;
import io.tightbeam.apsl.internal.actor.Actor;
import java.util.BitSet;
import java.util.List;
import java.util.stream.Collectors;

/** The HTML report of a run. */
public final class Page {
    private static final String HEAD = """
            <!DOCTYPE html>
            <html lang="en">
            <meta charset="utf-8">
            <meta name="viewport" content="width=device-width, initial-scale=1">
            <style>
            body{font:15px/1.5 sans-serif;color:#1f2328;background:#fff;max-width:64rem;margin:2rem auto;padding:0 1rem}
            pre{background:#f6f8fa;padding:1rem;white-space:pre-wrap;overflow-wrap:anywhere}
            svg{max-width:100%;display:block;margin:auto}
            td,th{text-align:left;padding:.1rem 1rem .1rem 0;overflow-wrap:anywhere}
            .yes{color:#1a7f37}.no{color:#cf222e}
            </style>
            """;

    private Page() {}

    public static String of(Actor actor, TestReport report, BitSet covered) {
        String title = actor.process().name() + (report.passed() ? " passed" : " failed");
        return HEAD + "<title>" + title + "</title>\n<h1 class=\"" + (report.passed() ? "yes" : "no") + "\">" + title
                + "</h1>\n"
                + "<pre>" + Markup.escape(report.toString()) + "</pre>\n"
                + "<h2>States</h2>\n<p>An arrow counts the transitions between two states. It is solid green if all were covered, dashed"
                + " amber if some were, and dotted red if none was. Point at it for their names.</p>\n"
                + new StateGraph(actor, covered).svg()
                + table("Transitions", "Transition", report.transitions())
                + table("Messages", "Field or constant", report.messages())
                + "</html>\n";
    }

    private static String table(String heading, String column, Coverage coverage) {
        return "<h2>" + heading + ": " + coverage + "</h2>\n<table>\n<tr><th>Covered</th><th>" + column + "</th></tr>\n"
                + rows("no", coverage.missed()) + rows("yes", coverage.covered()) + "</table>\n";
    }

    private static String rows(String verdict, List<String> items) {
        return items.stream()
                .map(item -> "<tr><td class=\"" + verdict + "\">" + verdict + "</td><td>" + Markup.escape(item)
                        + "</td></tr>\n")
                .collect(Collectors.joining());
    }
}
