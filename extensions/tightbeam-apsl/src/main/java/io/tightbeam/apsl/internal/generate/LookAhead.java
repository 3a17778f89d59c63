package io.tightbeam.apsl.internal.generate;

import io.tightbeam.apsl.internal.model.BasicType;
import io.tightbeam.apsl.internal.model.Expr;
import io.tightbeam.apsl.internal.model.Mismatch;
import io.tightbeam.apsl.internal.model.Refinements;
import io.tightbeam.apsl.internal.model.Slot;
import io.tightbeam.apsl.internal.model.Values;
import io.tightbeam.apsl.internal.wire.Scalars;
import java.math.BigInteger;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.stream.LongStream;
import java.util.stream.Stream;

/**
 * Steers a value by the comparisons that later fields make of it, so that each comes out true and false about equally
 * often. In a wish, the one name left stands for the value.
 */
final class LookAhead {
    private static final String SELF = "$";
    private static final int SCAN = 64;

    private LookAhead() {}

    /** Returns the wishes for a field: its record's own conditions, and the wishes for the record that concern it. */
    static List<Expr> wishes(String field, List<Expr> conditions, Map<String, Object> scope, List<Expr> outer) {
        Expr self = new Expr.Name(SELF);
        Expr named = new Expr.Name(field);
        Stream<Expr> inherited = outer.stream()
                .map(wish -> wish.replace(part -> part.equals(new Expr.Member(self, field)) ? named : null));
        return Stream.concat(conditions.stream(), inherited)
                .filter(condition -> condition.names().contains(field))
                .filter(condition ->
                        condition.names().stream().allMatch(name -> name.equals(field) || scope.containsKey(name)))
                .map(condition -> condition.replace(part -> !(part instanceof Expr.Name)
                        ? null
                        : part.equals(named) ? self : new Expr.Literal(part.evaluate(scope))))
                .toList();
    }

    static Object steer(Slot slot, Object drawn, List<Expr> wishes, Draws draws) {
        if (wishes.isEmpty() || draws.scale == Scale.MINIMAL || draws.random.nextInt(4) == 0) {
            return drawn;
        }
        Expr.Binary wish = (Expr.Binary) draws.oneOf(wishes);
        Object outcome = draws.bool();
        List<Object> candidates = new ArrayList<>();
        wish.operands().forEach(side -> candidates.add(evaluate(side, Values.NULL)));
        if (slot.def() == BasicType.INTEGER) {
            Scalars.Range range = ScalarValues.range(slot);
            BigInteger crossing = crossing(wish, range);
            LongStream.of(-1, 0, 1)
                    .forEach(step -> candidates.add(range.clamp(crossing.add(BigInteger.valueOf(step)))));
            Collections.shuffle(candidates, draws.random);
            LongStream.range(0, SCAN)
                    .mapToObj(BigInteger::valueOf)
                    .forEach(step -> candidates.add(range.clamp(((BigInteger) drawn).add(step))));
        }
        candidates.add(draws.bool() ? 0 : candidates.size(), drawn);
        return candidates.stream()
                .filter(candidate -> outcome.equals(evaluate(wish, candidate)) && Refinements.allow(slot, candidate))
                .findFirst()
                .orElse(drawn);
    }

    /** Finds by bisection where one side of a comparison overtakes the other. */
    private static BigInteger crossing(Expr.Binary wish, Scalars.Range range) {
        Expr below = new Expr.Binary("<", wish.left(), wish.right());
        BigInteger low = range.min();
        BigInteger high = range.max();
        Object atLow = evaluate(below, low);
        if (atLow.equals(evaluate(below, high))) {
            return evaluate(wish, low).equals(true) == wish.operator().equals("==") ? low : high;
        }
        while (high.subtract(low).compareTo(BigInteger.ONE) > 0) {
            BigInteger middle = low.add(high).shiftRight(1);
            if (evaluate(below, middle).equals(atLow)) {
                low = middle;
            } else {
                high = middle;
            }
        }
        return atLow.equals(true) ? high : low;
    }

    private static Object evaluate(Expr expr, Object value) {
        try {
            return expr.evaluate(Map.of(SELF, value));
        } catch (Mismatch meaningless) {
            return Values.NULL;
        }
    }
}
