package io.tightbeam.apsl.internal.regex;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** The strings that match some patterns whole and contain no match of others, as a deterministic automaton. */
public final class Language {
    /** The state after a prefix that no string of the language has. */
    public static final int DEAD = -1;

    private static final int MAX_STATES = 10_000;
    private static final int MAX_CACHED = 256;
    private static final Map<List<List<Regex>>, Language> CACHE = new ConcurrentHashMap<>();

    private final int[] cuts;
    private final int[] asciiRuns;
    private final List<int[]> next = new ArrayList<>();
    private final BitSet accepting = new BitSet();
    private final BitSet live;
    private @Nullable Sampler sampler;

    private Language(List<Regex> required, List<Regex> excluded) {
        Nfa nfa = new Nfa();
        Node anything = new Node.Repeat(Node.ANY, 0, Node.UNBOUNDED);
        List<Integer> needed =
                required.stream().map(RegexParser::parse).map(nfa::add).toList();
        List<Integer> fatal = excluded.stream()
                .map(regex -> nfa.add(new Node.Sequence(List.of(anything, RegexParser.parse(regex)))))
                .toList();
        cuts = nfa.cuts();
        asciiRuns = IntStream.range(0, 128).map(this::runOf).toArray();
        List<BitSet> subsets = new ArrayList<>(List.of(nfa.start()));
        Map<BitSet, Integer> numbers = new HashMap<>(Map.of(subsets.get(0), 0));
        for (int state = 0; state < subsets.size(); state++) {
            if (state == MAX_STATES) {
                throw tooComplex();
            }
            BitSet subset = subsets.get(state);
            boolean spoilt = fatal.stream().anyMatch(subset::get);
            accepting.set(state, !spoilt && needed.stream().allMatch(subset::get));
            int[] row = new int[cuts.length];
            for (int run = 0; run < cuts.length; run++) {
                row[run] = spoilt
                        ? state
                        : numbers.computeIfAbsent(nfa.step(subset, cuts[run]), fresh -> {
                            subsets.add(fresh);
                            return subsets.size() - 1;
                        });
            }
            next.add(row);
        }
        live = liveStates(next, accepting);
    }

    /**
     * Returns the language.
     *
     * @throws IllegalArgumentException if a pattern is malformed or too complex
     */
    public static Language of(List<Regex> required, List<Regex> excluded) {
        if (CACHE.size() > MAX_CACHED) {
            CACHE.clear();
        }
        return CACHE.computeIfAbsent(List.of(required, excluded), key -> new Language(required, excluded));
    }

    static IllegalArgumentException tooComplex() {
        return new IllegalArgumentException("The pattern is too complex; expected an automaton of at most " + MAX_STATES
                + " states, and fewer if each stands for many places in the pattern");
    }

    private static BitSet liveStates(List<int[]> next, BitSet accepting) {
        Map<Integer, Set<Integer>> before = new HashMap<>();
        for (int state = 0; state < next.size(); state++) {
            for (int target : next.get(state)) {
                before.computeIfAbsent(target, fresh -> new HashSet<>()).add(state);
            }
        }
        BitSet live = new BitSet();
        Deque<Integer> open = new ArrayDeque<>(accepting.stream().boxed().toList());
        while (!open.isEmpty()) {
            int state = open.pop();
            if (!live.get(state)) {
                live.set(state);
                open.addAll(before.getOrDefault(state, Set.of()));
            }
        }
        return live;
    }

    /** Returns the state after one more character, or {@link #DEAD}. The first state is 0. */
    public int step(int state, int codePoint) {
        int target = next.get(state)[codePoint < asciiRuns.length ? asciiRuns[codePoint] : runOf(codePoint)];
        return live.get(target) ? target : DEAD;
    }

    /** Returns whether some character from {@code first} to {@code last} leads to a state that is not dead. */
    public boolean continuesWithAny(int state, int first, int last) {
        return Arrays.stream(next.get(state), runOf(first), runOf(last) + 1).anyMatch(live::get);
    }

    private int runOf(int codePoint) {
        int found = Arrays.binarySearch(cuts, codePoint);
        return found >= 0 ? found : -found - 2;
    }

    public boolean contains(String text) {
        int state = 0;
        for (int i = 0; i < text.length() && state != DEAD; i += Character.charCount(text.codePointAt(i))) {
            state = step(state, text.codePointAt(i));
        }
        return state != DEAD && accepting.get(state);
    }

    public synchronized Sampler sampler() {
        if (sampler == null) {
            sampler = new Sampler(cuts, next, accepting);
        }
        return sampler;
    }
}
