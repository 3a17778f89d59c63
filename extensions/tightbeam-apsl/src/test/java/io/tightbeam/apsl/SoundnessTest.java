package io.tightbeam.apsl;

import static org.assertj.core.api.Assertions.assertThat;

import io.tightbeam.test.csp.CspProcess;
import io.tightbeam.test.csp.Transition;
import java.io.DataInputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.Random;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** Random actors, against servers that do whatever their actor allows, at moments of their own choosing. */
class SoundnessTest extends Specs {
    private static final int STATES = 4;

    private final Random random = new Random(11);
    private final Queue<String> unspecified = new ConcurrentLinkedQueue<>();
    private final AtomicInteger crossings = new AtomicInteger();

    private String state(int number) {
        StringBuilder events = new StringBuilder();
        "XYZ"
                .chars()
                .filter(letter -> random.nextInt(4) > 0)
                .forEach(letter -> events.append(" on %c %s or %s".formatted(letter, branch(0), branch(0))));
        String onward = "next S" + (number + 1) % STATES;
        boolean busy = events.isEmpty() || random.nextInt(5) == 0;
        return "state S%d where %s end%n"
                .formatted(
                        number,
                        busy
                                ? "anytime do send P " + onward
                                : events + " on X do " + onward + " anytime " + branch(random.nextInt(2)));
    }

    private String branch(int leastSends) {
        String sends = random.ints(leastSends + random.nextInt(2), 0, 3)
                .mapToObj(at -> " send " + "PQR".charAt(at))
                .collect(Collectors.joining());
        return "do" + sends + (random.nextInt(15) == 0 ? " quit" : " next S" + random.nextInt(STATES));
    }

    private void obey(CspProcess actor, DataInputStream in, OutputStream out) throws IOException {
        Random whim = ThreadLocalRandom.current();
        String state = actor.initialState();
        while (!state.equals("quit")) {
            Map<Boolean, List<Transition>> reads = actor.transitionsFrom(state).stream()
                    .collect(Collectors.partitioningBy(step -> step.event().startsWith("?")));
            List<Transition> steps = reads.get(false);
            if (!reads.get(true).isEmpty()) {
                // Waits for an input without taking it, so that what it then does of its own accord crosses that input.
                in.mark(1);
                String input = "?" + (char) in.readByte();
                if (whim.nextInt(3) == 0) {
                    in.reset();
                    crossings.incrementAndGet();
                } else {
                    steps = reads.get(true).stream()
                            .filter(step -> step.event().equals(input))
                            .toList();
                }
                if (steps.isEmpty()) {
                    unspecified.add(input + " in " + state);
                    return;
                }
            }
            Transition step = steps.get(whim.nextInt(steps.size()));
            if (step.event().startsWith("!")) {
                out.write(step.event().charAt(1));
            }
            state = step.to();
        }
    }

    @Test
    void anObedientServerNeverFailsAndNeverGetsAnUnspecifiedInput() throws IOException {
        for (int round = 0; round < 30; round++) {
            String states =
                    IntStream.range(0, STATES).mapToObj(this::state).collect(Collectors.joining("", "init ", ""));
            Specification specification = actor(states);
            try (LoopbackServer server = new LoopbackServer((in, out) -> obey(specification.process("A"), in, out))) {
                TestReport report = Tester.of(specification, "A", server.address())
                        .strategy(Strategy.values()[round % 2])
                        .timeout(Duration.ofSeconds(20))
                        .quiet(Duration.ofMillis(1))
                        .steps(60)
                        .run();

                assertThat(report.failure()).as(states).isEmpty();
                assertThat(unspecified).as(states).isEmpty();
            }
        }
        assertThat(crossings).hasValueGreaterThan(50);
    }
}
