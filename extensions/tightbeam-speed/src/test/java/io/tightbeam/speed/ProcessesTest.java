package io.tightbeam.speed;

import static io.tightbeam.testing.Calls.thrownBy;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.tightbeam.speed.internal.format.Entry;
import io.tightbeam.testing.Programs;
import io.tightbeam.testing.TestClock;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.concurrent.Callable;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.Collectors;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.condition.EnabledIfSystemProperty;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

@EnabledIfSystemProperty(named = "tightbeam.faults", matches = "true")
@Timeout(300)
class ProcessesTest extends Nodes {
    private static final int KILLS = 20;
    private static final long PER_RUN = 1_000_000;

    private final List<Process> processes = new ArrayList<>();

    private Process actor(String role, String log, Object argument) throws IOException {
        Process process = new ProcessBuilder(
                        Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                        "-Xmx96m",
                        "-XX:TieredStopAtLevel=1",
                        "-XX:+UseSerialGC",
                        "-cp",
                        System.getProperty("java.class.path"),
                        Actor.class.getName(),
                        role,
                        directory().toString(),
                        temporary.resolve(log).toString(),
                        argument.toString())
                .redirectErrorStream(true)
                .redirectOutput(ProcessBuilder.Redirect.appendTo(
                        temporary.resolve("output").toFile()))
                .start();
        processes.add(process);
        return process;
    }

    private static void kill(Process process) {
        process.destroyForcibly().onExit().join();
    }

    @AfterEach
    @Override
    void closeNodes() {
        processes.forEach(ProcessesTest::kill);
        super.closeNodes();
    }

    private List<String> lines(String log) throws IOException {
        return Files.exists(temporary.resolve(log)) ? Files.readAllLines(temporary.resolve(log)) : List.of();
    }

    private void until(Callable<Boolean> condition) {
        await().pollInterval(Duration.ofMillis(10))
                .failFast(() -> assertThat(lines("output")).noneMatch(line -> line.startsWith("Exception in thread")))
                .atMost(Duration.ofMinutes(2))
                .until(condition);
    }

    @Test
    void killingEitherEndLosesAndReordersNothingAccepted() throws IOException {
        Random random = new Random(11);
        Process receiver = actor("receive", "delivered", 0);
        Process sender = actor("send", "accepted", 0);
        for (int run = 1; run <= KILLS; run++) {
            // More than the inbox holds, so that both ends are at work when the kill comes.
            int goal = lines("delivered").size() + 210 + random.nextInt(100);
            until(() -> lines("delivered").size() >= goal);
            LockSupport.parkNanos(random.nextInt(5_000_000));
            int victims = 1 + random.nextInt(3);
            if ((victims & 1) != 0) {
                kill(receiver);
                receiver = actor("receive", "delivered", run);
            }
            if ((victims & 2) != 0) {
                kill(sender);
                sender = actor("send", "accepted", run * PER_RUN);
            }
        }
        kill(sender);
        until(() -> inbox("billing").toFile().list((parent, name) -> name.contains(".m.")).length == 0);

        List<Long> once = new ArrayList<>();
        String[] before = {"0", "", ""};
        for (String line : lines("delivered")) {
            String[] now = line.split(" ");
            if (now[0].equals(before[0])) {
                assertThat(now[1]).as("a repeat is the same message").isEqualTo(before[1]);
                assertThat(now[2]).as("a repeat follows a kill of the receiver").isNotEqualTo(before[2]);
            } else {
                assertThat(Long.parseLong(now[0])).isEqualTo(Long.parseLong(before[0]) + 1);
                once.add(Long.valueOf(now[1]));
            }
            before = now;
        }
        Set<Long> accepted =
                lines("accepted").stream().map(Long::valueOf).collect(Collectors.toCollection(HashSet::new));
        assertThat(accepted).hasSizeGreaterThan(200 * KILLS);
        assertThat(once).isSorted().doesNotHaveDuplicates();
        System.out.printf(
                "%d accepted, %d delivered, %d repeats%n",
                accepted.size(), once.size(), lines("delivered").size() - once.size());
        once.forEach(accepted::remove);
        assertThat(accepted).as("lost").isEmpty();
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void ofTenProcessesClaimingOneNameOneWins(boolean afterACrash) throws IOException {
        Process crashed = afterACrash ? actor("receive", "delivered", 0) : null;
        for (int i = 0; i < 10; i++) {
            actor("claim", "claims", temporary.resolve("go"));
        }
        until(() -> lines("claims").size() == 10);
        if (crashed != null) {
            until(() -> Files.exists(directory().resolve("speed_registry/billing.node")));
            kill(crashed);
        }

        Files.createFile(temporary.resolve("go"));

        until(() -> lines("claims").size() == 20);
        long holder =
                Entry.read(directory().resolve("speed_registry/billing.node")).pid();
        assertThat(lines("claims").subList(10, 20))
                .containsOnlyOnce("won " + holder)
                .containsOnly("won " + holder, "lost");
    }

    @Test
    void deathIsNoticedLongBeforeTheLeaseEnds() throws IOException {
        SpeedNode shop = start(node("shop").clock(new TestClock(Instant.now())));
        Process receiver = actor("receive", "delivered", 0);
        until(() -> shop.peers().size() == 1);
        Programs.run(temporary, "kill", "-STOP", String.valueOf(receiver.pid()));
        var call = shop.callAsync("billing", "any", null, Void.class, LONG);

        kill(receiver);

        assertThat(thrownBy(call)).hasMessageContaining("left during the call");
    }
}
