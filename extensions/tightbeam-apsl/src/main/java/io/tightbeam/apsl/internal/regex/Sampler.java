package io.tightbeam.apsl.internal.regex;

import java.util.ArrayList;
import java.util.BitSet;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.SplittableRandom;

/** Writes strings of a language that have just the length asked for. */
public final class Sampler {
    private static final int MAX_TABLE = 1 << 15;

    private record Edge(int target, List<Node.Range> ranges) {}

    private final List<List<Edge>> edges = new ArrayList<>();

    /** Entry n holds the states from which n more characters can end a string. From some entry on they repeat. */
    private final List<BitSet> finishing = new ArrayList<>();

    private final int repeatsFrom;

    Sampler(int[] cuts, List<int[]> next, BitSet accepting) {
        for (int[] row : next) {
            Map<Integer, List<Node.Range>> byTarget = new LinkedHashMap<>();
            for (int run = 0; run < cuts.length; run++) {
                int last = run + 1 < cuts.length ? cuts[run + 1] - 1 : Character.MAX_CODE_POINT;
                byTarget.computeIfAbsent(row[run], fresh -> new ArrayList<>()).add(new Node.Range(cuts[run], last));
            }
            edges.add(byTarget.entrySet().stream()
                    .map(entry -> new Edge(entry.getKey(), entry.getValue()))
                    .toList());
        }
        Map<BitSet, Integer> seen = new HashMap<>();
        BitSet states = accepting;
        while (!seen.containsKey(states)) {
            seen.put(states, finishing.size());
            finishing.add(states);
            states = finishing.size() < MAX_TABLE ? before(states) : new BitSet();
        }
        repeatsFrom = seen.get(states);
    }

    private BitSet before(BitSet targets) {
        BitSet sources = new BitSet();
        for (int state = 0; state < edges.size(); state++) {
            for (Edge edge : edges.get(state)) {
                if (targets.get(edge.target())) {
                    sources.set(state);
                }
            }
        }
        return sources;
    }

    private BitSet finishingIn(int length) {
        return finishing.get(
                length < repeatsFrom
                        ? length
                        : repeatsFrom + (length - repeatsFrom) % (finishing.size() - repeatsFrom));
    }

    public boolean hasLength(int length) {
        return finishingIn(length).get(0);
    }

    /** If a string is as long as some length or longer, then one is at most this much longer. */
    public int widestGap() {
        return edges.size();
    }

    /** Returns a string of {@code length} code points, which must be one that {@link #hasLength} allows. */
    public String sample(int length, Random seeds) {
        SplittableRandom random = new SplittableRandom(seeds.nextLong());
        StringBuilder text = new StringBuilder(length);

        int state = 0;
        for (int left = length - 1; left >= 0; left--) {
            BitSet wanted = finishingIn(left);
            List<Edge> ways = edges.get(state);
            Edge edge;
            do {
                edge = ways.get(below(ways.size(), random));
            } while (!wanted.get(edge.target()));
            Node.Range range = edge.ranges().get(below(edge.ranges().size(), random));
            text.appendCodePoint(range.first() + below(range.last() - range.first() + 1, random));
            state = edge.target();
        }
        return text.toString();
    }

    /** Scales a draw rather than dividing it, which is most of the cost of a long string. */
    private static int below(int bound, SplittableRandom random) {
        return (int) ((Integer.toUnsignedLong(random.nextInt()) * bound) >>> 32);
    }
}
