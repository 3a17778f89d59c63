package io.tightbeam.apsl.internal.tester;

import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;

/** Drops inputs from a failing connection and then makes the rest small, as long as the same kind of fault comes. */
final class Shrinker {
    private static final int MAX_REPLAYS = 200;
    private static final Duration MAX_TIME = Duration.ofSeconds(60);

    private final Plan plan;
    private final long deadline = System.nanoTime() + MAX_TIME.toNanos();
    private Finding best;
    private int replays;

    Shrinker(Plan plan, Finding found) {
        this.plan = plan;
        this.best = found;
    }

    /** Sends an input once the actor owes nothing, unless the actor might then not take it. */
    static boolean offer(Plan plan, Session session, Input input) throws Fault {
        session.settle(Duration.ZERO);
        if (!session.isOver()
                && !session.knowledge.sendable().contains(input.label())
                && !session.knowledge.expected().isEmpty()) {
            session.settle(plan.quiet());
        }
        boolean sendable = !session.isOver() && session.knowledge.sendable().contains(input.label());
        if (sendable) {
            session.send(input);
        }
        return sendable;
    }

    Finding shrink() {
        if (!fails(best.inputs())) {
            return best;
        }
        for (int chunk = best.inputs().size() / 2; chunk > 2; chunk /= 2) {
            drop(chunk, chunk);
        }
        // Pairs too, as a request that opens something often cannot go without the one that closes it.
        boolean shorter = true;
        while (shorter) {
            shorter = drop(1, 1) || drop(2, 1);
        }
        for (int i = 0; i < best.inputs().size(); i++) {
            simplify(i);
        }
        return best;
    }

    private boolean drop(int count, int stride) {
        int before = best.inputs().size();
        int from = 0;
        while (from + count <= best.inputs().size()) {
            List<Input> fewer = new ArrayList<>(best.inputs());
            fewer.subList(from, from + count).clear();
            from += fails(fewer) ? 0 : stride;
        }
        return best.inputs().size() < before;
    }

    private void simplify(int index) {
        Input input = best.inputs().get(index);
        if (!input.isInvalid()) {
            List<Input> simpler = new ArrayList<>(best.inputs());
            simpler.set(index, Input.of(plan.generator().small(plan.def(input.label()))));
            if (simpler.get(index).bytes().length < input.bytes().length) {
                fails(simpler);
            }
        }
    }

    /** Replays the inputs that can still be sent, and keeps them if the fault comes again. */
    private boolean fails(List<Input> inputs) {
        if (++replays > MAX_REPLAYS || System.nanoTime() - deadline > 0) {
            return false;
        }
        try (Session session = new Session(plan, message -> {})) {
            try {
                for (Input input : inputs) {
                    offer(plan, session, input);
                }
                session.settle(plan.quiet());
            } catch (Fault fault) {
                if (fault.kind() == best.kind()) {
                    best = best.shrunkTo(Finding.of(fault, session));
                    return true;
                }
            }
        } catch (IOException gone) {
            replays = MAX_REPLAYS;
        }
        return false;
    }
}
