package io.tightbeam.apsl.internal.report;

import io.tightbeam.apsl.internal.actor.Actor;
import io.tightbeam.test.csp.Transition;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * Draws an actor's named states in a column. All the transitions from one to another make one arrow: downwards on the
 * right, upwards on the left, so that no arrow crosses a state.
 */
public final class StateGraph {
    private static final int ROW = 64;
    private static final int BOX = 32;
    private static final int CHARACTER = 9;
    private static final String STYLE = "text{font:14px sans-serif;text-anchor:middle;fill:#1f2328}"
            + "rect{fill:#f6f8fa;stroke:#57606a}.initial{stroke-width:3}path{fill:none;stroke-width:1.6}"
            + ".count{font-size:11px;paint-order:stroke;stroke:#fff;stroke-width:4px}"
            + ".partly{stroke-dasharray:7 3}.missed{stroke-dasharray:2 3}";
    private static final Map<String, String> COLOURS =
            new TreeMap<>(Map.of("plain", "#57606a", "covered", "#1a7f37", "partly", "#bf8700", "missed", "#cf222e"));

    private record Arrow(int from, int to) {}

    private final Actor actor;
    private final @Nullable BitSet covered;
    private final List<String> states;
    private final Map<Arrow, List<Transition>> arrows = new LinkedHashMap<>();
    private final int half;
    private final int centre;

    /** Takes the actor, and the numbers of the transitions covered if the drawing is of a run. */
    public StateGraph(Actor actor, @Nullable BitSet covered) {
        this.actor = actor;
        this.covered = covered;
        this.states = actor.process().states().stream()
                .filter(actor::isNamed)
                .sorted(Comparator.comparing(Actor.EXIT::equals))
                .toList();
        this.half =
                12 + CHARACTER * states.stream().mapToInt(String::length).max().orElse(0) / 2;
        this.centre = half + bulge(states.size()) + 20;
        for (String state : states) {
            for (Transition first : actor.from(state)) {
                List<Transition> path = new ArrayList<>(List.of(first));
                String end = first.to();
                while (!actor.isNamed(end)) {
                    path.add(actor.from(end).get(0));
                    end = actor.from(end).get(0).to();
                }
                arrows.computeIfAbsent(
                                new Arrow(states.indexOf(state), states.indexOf(end)), fresh -> new ArrayList<>())
                        .addAll(path);
            }
        }
    }

    public String svg() {
        StringBuilder svg = new StringBuilder(
                "<svg xmlns=\"http://www.w3.org/2000/svg\" role=\"img\" width=\"%1$s\" viewBox=\"0 0 %1$s %2$s\">\n<title>The states of %3$s</title>\n<style>%4$s</style>\n"
                        .formatted(
                                2 * centre,
                                ROW * states.size() + 16,
                                actor.process().name(),
                                STYLE));
        COLOURS.forEach((name, colour) -> svg.append(
                "<marker id=\"%s\" viewBox=\"0 0 8 8\" refX=\"8\" refY=\"4\" markerWidth=\"5\" markerHeight=\"5\" orient=\"auto\"><polygon points=\"0,0 8,4 0,8\" fill=\"%s\"/></marker>\n"
                        .formatted(name, colour)));
        arrows.forEach((arrow, transitions) -> svg.append(arrow(arrow, transitions)));
        for (int i = 0; i < states.size(); i++) {
            svg.append(
                    "<rect%s x=\"%s\" y=\"%s\" width=\"%s\" height=\"%s\" rx=\"8\"/><text x=\"%s\" y=\"%s\">%s</text>\n"
                            .formatted(
                                    i == 0 ? " class=\"initial\"" : "",
                                    centre - half,
                                    middle(i) - BOX / 2,
                                    2 * half,
                                    BOX,
                                    centre,
                                    middle(i) + 5,
                                    states.get(i)));
        }
        return svg.append("</svg>\n").toString();
    }

    private String arrow(Arrow arrow, List<Transition> transitions) {
        long taken = transitions.stream().filter(this::isCovered).count();
        String kind =
                covered == null ? "plain" : taken == transitions.size() ? "covered" : taken == 0 ? "missed" : "partly";
        String count = (covered == null ? "" : taken + "/") + transitions.size();
        String title = transitions.stream()
                .map(step -> (covered == null || isCovered(step) ? "" : "missed: ") + step)
                .collect(Collectors.joining("\n"));
        int from = middle(arrow.from());
        int to = middle(arrow.to());
        String shape;
        int labelX;
        int labelY;
        if (from == to) {
            int top = from - BOX / 2;
            shape = "M%s %s c-8 -26 32 -26 24 0".formatted(centre - 12, top);
            labelX = centre + 36;
            labelY = top - 8;
        } else {
            int side = Integer.signum(to - from);
            int edge = centre + side * half;
            int reach = side * bulge(Math.abs(arrow.to() - arrow.from()));
            shape = "M%1$s %2$s C%3$s %2$s %3$s %4$s %1$s %4$s"
                    .formatted(edge, from + 7 * side, edge + reach * 4 / 3, to - 7 * side);
            labelX = edge + reach;
            labelY = (from + to) / 2 + 4;
        }
        return "<g><title>%s</title><path class=\"%s\" marker-end=\"url(#%<s)\" stroke=\"%s\" d=\"%s\"/><text class=\"count\" x=\"%s\" y=\"%s\">%s</text></g>\n"
                .formatted(Markup.escape(title), kind, COLOURS.get(kind), shape, labelX, labelY, count);
    }

    private boolean isCovered(Transition transition) {
        return covered != null && covered.get(actor.number(transition));
    }

    private static int middle(int row) {
        return 48 + ROW * row;
    }

    private static int bulge(int rows) {
        return 8 + 24 * rows;
    }
}
