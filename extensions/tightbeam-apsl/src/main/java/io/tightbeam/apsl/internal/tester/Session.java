package io.tightbeam.apsl.internal.tester;

import io.tightbeam.apsl.Bits;
import io.tightbeam.apsl.Failure;
import io.tightbeam.apsl.internal.actor.Knowledge;
import io.tightbeam.apsl.internal.syntax.Names;
import io.tightbeam.apsl.internal.wire.Instance;
import io.tightbeam.apsl.internal.wire.Reading;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;

/** One connection to the implementation, judged against the actor as it goes. */
final class Session implements AutoCloseable {
    private static final int MAX_TRAILING = 1000;

    final Knowledge knowledge;
    final List<Input> inputs = new ArrayList<>();
    final List<String> events = new ArrayList<>();
    private final Plan plan;
    private final Connection connection;
    private final Consumer<Instance> observer;
    /** The heartbeats since the actor last moved while it owed something. Each is among the events just once. */
    private final Set<String> heartbeats = new HashSet<>();

    private long due;
    private boolean over;

    Session(Plan plan, Consumer<Instance> observer) throws IOException {
        this.plan = plan;
        this.observer = observer;
        this.knowledge = new Knowledge(plan.actor());
        this.connection = new Connection(plan.address(), plan.timeout());
        startClock();
    }

    private void startClock() {
        due = deadline(plan.timeout());
        heartbeats.clear();
    }

    private Duration timeLeft() {
        return Duration.ofNanos(Math.max(0, due - System.nanoTime()));
    }

    boolean isOver() {
        return over;
    }

    /** Sends an input, which the caller has found among those that are sendable. */
    void send(Input input) throws Fault {
        inputs.add(input);
        events.add("send " + input.title());
        Set<String> readings = input.isInvalid()
                ? Set.of()
                : Reading.of(plan.defs(plan.actor().triggers()), Bits.of(input.bytes()))
                        .names();
        knowledge.sent(input.label(), readings);
        if (!connection.write(input.bytes(), deadline(plan.timeout()))) {
            throw new Fault(Failure.Kind.TIMEOUT, input.title() + " was not read within " + patience());
        }
        startClock();
    }

    /** Takes what the actor owes, or else what it has sent of its own accord. Returns whether there was anything. */
    boolean takeOutput() throws Fault {
        if (!knowledge.resting().isEmpty()) {
            return receive(Duration.ZERO);
        }
        // What has come already is read even when it is overdue, so a slow tester raises no false alarm.
        if (!receive(timeLeft())) {
            String came = heartbeats.isEmpty() ? "nothing" : "nothing that was owed";
            throw new Fault(Failure.Kind.TIMEOUT, expected() + " but " + came + " came within " + patience());
        }
        return true;
    }

    /** Takes outputs until none is owed, and none has come for {@code quiet}. */
    void settle(Duration quiet) throws Fault {
        int taken = 0;
        while (!over && taken < MAX_TRAILING && (takeOutput() || receive(quiet))) {
            // Heartbeats must not end the wait for what is owed before it is due.
            if (heartbeats.isEmpty() || timeLeft().isZero()) {
                taken++;
            }
        }
    }

    /** Waits for a message or the end of the connection, and returns whether one came. */
    boolean receive(Duration wait) throws Fault {
        if (connection.unread().length() == 0 && !connection.fill(deadline(wait))) {
            return false;
        }
        long deadline = deadline(plan.timeout());
        while (!takeMessage()) {
            if (connection.hasEnded()) {
                end();
                break;
            } else if (!connection.fill(deadline)) {
                throw new Fault(
                        Failure.Kind.TIMEOUT, expected() + " but only part of a message came within " + patience());
            }
        }
        return true;
    }

    private boolean takeMessage() throws Fault {
        if (connection.unread().length() == 0) {
            return false;
        }
        Set<String> allowed = knowledge.expected();
        allowed.addAll(plan.actor().ignored());
        Reading reading = Reading.of(plan.defs(allowed), connection.unread());
        if (reading.isRefused()) {
            throw refusal(reading);
        } else if (reading.matches().isEmpty()) {
            return false;
        }
        connection.consume(reading.matches().get(0).bytes().length);
        String event = "receive " + String.join(" or ", reading.names());
        if (knowledge.received(reading.names()) || !knowledge.resting().isEmpty()) {
            startClock();
            events.add(event);
        } else if (heartbeats.add(event)) {
            events.add(event);
        }
        observer.accept(reading.matches().get(0));
        return true;
    }

    private Fault refusal(Reading reading) {
        Set<String> others =
                Reading.of(plan.messages().values(), connection.unread()).names();
        if (!others.isEmpty()) {
            return new Fault(Failure.Kind.WRONG_OUTPUT, expected() + " but received " + Names.either(others));
        }
        return new Fault(
                Failure.Kind.WRONG_OUTPUT,
                expected() + " but received other bytes"
                        + (reading.nearest() == null ? "" : ": at " + reading.problem()));
    }

    private void end() throws Fault {
        over = true;
        if (connection.unread().length() > 0 && !connection.wasReset()) {
            throw new Fault(Failure.Kind.CLOSED, expected() + " but the connection ended inside a message");
        } else if (!knowledge.closed(connection.wasReset())) {
            throw new Fault(Failure.Kind.CLOSED, expected() + " but the connection ended");
        }
        events.add("closed");
    }

    private String expected() {
        Set<String> allowed = knowledge.expected();
        if (knowledge.mayClose()) {
            allowed.add("the end of the connection");
        }
        if (!knowledge.resting().isEmpty()) {
            allowed.add("silence");
        }
        return "Expected " + Names.either(allowed);
    }

    private String patience() {
        return plan.timeout().toMillis() + " ms";
    }

    private static long deadline(Duration wait) {
        return System.nanoTime() + wait.toNanos();
    }

    @Override
    public void close() {
        connection.close();
    }
}
