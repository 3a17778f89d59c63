package io.tightbeam.speed;

import static io.tightbeam.testing.Calls.result;
import static io.tightbeam.testing.Calls.until;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import io.tightbeam.speed.internal.format.Disk;
import io.tightbeam.speed.internal.format.Entry;
import io.tightbeam.speed.internal.format.Locks;
import io.tightbeam.testing.TestClock;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.time.ZoneOffset;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CyclicBarrier;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import org.assertj.core.groups.Tuple;
import org.junit.jupiter.api.Test;

class RegistryTest extends Nodes {
    private final TestClock clock = new TestClock(Instant.now());

    private SpeedNode watching(SpeedNodeBuilder builder) {
        SpeedNode node = start(builder);
        node.onPeers(new SpeedPeerListener() {
            @Override
            public void onJoin(SpeedPeer peer) {
                heard.add("join " + peer.name() + peer.groups());
            }

            @Override
            public void onLeave(SpeedPeer peer) {
                heard.add("leave " + peer.name());
            }
        });
        return node;
    }

    private Path entry(String name) {
        return directory().resolve("speed_registry/" + name + ".node");
    }

    @Test
    void ofTenThreadsClaimingOneNameOneWins() throws Exception {
        CyclicBarrier together = new CyclicBarrier(10);
        ExecutorService threads = Executors.newFixedThreadPool(10);
        Callable<String> claim = () -> {
            together.await();
            Throwable failure = catchThrowable(() -> start(node("billing")));
            return failure == null ? "won" : failure.getMessage().contains("is taken") ? "lost" : failure.toString();
        };

        List<String> results = threads.invokeAll(Collections.nCopies(10, claim)).stream()
                .map(each -> result(each))
                .toList();

        threads.shutdown();
        assertThat(results).containsOnlyOnce("won").containsOnly("won", "lost");
    }

    @Test
    void joinsAndLeavesAreReportedWithGroups() {
        SpeedNode shop = watching(node("shop"));

        SpeedNode billing = start(node("billing").groups("Backend Services"));
        assertThat(hear(1)).containsExactly("join billing[Backend Services]");
        assertThat(shop.peers())
                .extracting(SpeedPeer::name, SpeedPeer::pid)
                .containsExactly(Tuple.tuple("billing", ProcessHandle.current().pid()));
        billing.close();
        assertThat(entry("billing")).doesNotExist();
        billing.start();

        assertThat(hear(2)).containsExactly("leave billing", "join billing[Backend Services]");
    }

    @Test
    void discoveryEnvelopesTellOfThemWithoutAPoll() {
        SpeedNode shop = watching(node("shop").allow("billing", "shop").pollInterval(Duration.ofHours(1)));
        shop.ping("shop");

        SpeedNode billing = start(node("billing"));
        assertThat(hear(1)).containsExactly("join billing[]");
        billing.close();
        assertThat(hear(1)).containsExactly("leave billing");
    }

    @Test
    void heartbeatsRenewTheLease() throws IOException {
        start(node("billing").lease(Duration.ofMillis(300)).clock(clock));

        clock.advance(Duration.ofMillis(200));

        until(() -> Entry.read(entry("billing")).heartbeatMillis() == clock.millis());
    }

    @Test
    void silentNodeIsTidiedAwayAndReturnsIfNobodyTookItsName() {
        TestClock stopped = new TestClock(clock.instant());
        SpeedNode shop =
                watching(node("shop").allow("billing").lease(Duration.ofDays(1)).clock(clock));
        SpeedNode billing =
                start(node("billing").allow("shop").lease(Duration.ofHours(1)).clock(stopped));
        hear(1);

        clock.advance(Duration.ofMinutes(61));
        assertThat(hear(1)).containsExactly("leave billing");
        until(() -> !Files.exists(entry("billing")));
        refusal(SpeedException.Code.NODE_UNAVAILABLE, () -> shop.send("billing", "x"));
        stopped.advance(Duration.ofMinutes(61));

        assertThat(hear(1)).containsExactly("join billing[]");
        assertThat(billing.isOnline()).isTrue();
    }

    @Test
    void nodeWhoseNameWasTakenOverTouchesNothing() {
        TestClock stopped = new TestClock(clock.instant());
        SpeedNode old =
                start(node("billing").allow("shop").lease(Duration.ofHours(1)).clock(stopped));
        clock.advance(Duration.ofMinutes(61));
        SpeedNode successor = start(node("billing").allow("shop").clock(clock));
        stopped.advance(Duration.ofMinutes(61));
        old.onMessage(message -> heard.add("old"));

        SpeedNode shop = start(node("shop").allow("billing").clock(clock));
        refusal(SpeedException.Code.NODE_UNAVAILABLE, () -> old.send("shop", "x"));
        shop.send("billing", "x");
        shop.ping("billing");
        assertThat(old.isOnline()).isFalse();
        old.close();

        assertThat(entry("billing")).exists();
        successor.onMessage(message -> heard.add("successor"));
        assertThat(hear(1)).containsExactly("successor");
    }

    @Test
    void deadPidFreesANameOnlyWhereItMeansSomething() throws Exception {
        SpeedNode billing = start(node("billing"));
        String live = Files.readString(entry("billing"));
        billing.close();
        Process ended = new ProcessBuilder("true").start();
        ended.waitFor();
        String dead = live.replaceFirst("\"pid\":\\d+", "\"pid\":" + ended.pid());

        for (String taken : List.of(live, dead.replace("\"pidScope\":\"", "\"pidScope\":\"another container"))) {
            Files.writeString(entry("billing"), taken);
            assertThatThrownBy(billing::start).hasMessageContaining("'billing' is taken");
        }
        for (String free : List.of(dead, "", "{\"name\":[]}")) {
            Files.writeString(entry("billing"), free);
            assertThat(billing.start().isOnline()).isTrue();
            billing.close();
        }
    }

    @Test
    void closedNodeLeavesNoThread() {
        SpeedNode tidy = listening(node("tidy").allow("tidy"));
        tidy.register("one", request -> 1);
        tidy.send("tidy", "x");
        result(tidy.callAsync("tidy", "one", null, Integer.class, LONG));
        hear(1);

        tidy.close();

        until(() -> Thread.getAllStackTraces().keySet().stream()
                .noneMatch(thread -> thread.getName().startsWith("speed-tidy")));
    }

    /** Starts a shop that is suspended past its lease at the {@code look}th look at the clock while it writes. */
    private SpeedNode suspendedInSend(int look, Runnable meanwhile) {
        TestClock stopped = new TestClock(clock.instant());
        Thread sender = Thread.currentThread();
        AtomicInteger looks = new AtomicInteger();
        AtomicBoolean armed = new AtomicBoolean();
        InstantSource suspending = () -> {
            Instant now = stopped.instant();
            boolean writing = armed.get()
                    && sender.equals(Thread.currentThread())
                    && StackWalker.getInstance()
                            .walk(frames -> frames.anyMatch(
                                    frame -> frame.getClassName().endsWith(".Outbox")));
            if (writing && looks.incrementAndGet() == look) {
                clock.advance(Duration.ofMinutes(61));
                meanwhile.run();
                stopped.advance(Duration.ofMinutes(61));
            }
            return now;
        };
        SpeedNode shop = start(node("shop")
                .lease(Duration.ofHours(1))
                .pollInterval(Duration.ofHours(1))
                .clock(suspending.withZone(ZoneOffset.UTC)));
        armed.set(true);
        return shop;
    }

    @Test
    void senderThatLosesItsNameWhileWritingTakesNoNumberFromItsSuccessor() {
        SpeedNode billing =
                start(node("billing").allow("shop").lease(Duration.ofDays(1)).clock(clock));
        SpeedNode successor = start(node("shop").clock(clock));
        successor.close();
        SpeedNode old = suspendedInSend(1, () -> successor.start().send("billing", "1"));

        refusal(SpeedException.Code.NODE_UNAVAILABLE, () -> old.send("billing", "late"));

        billing.onMessage(message -> heard.add(message.sequence() + ":" + message.text()));
        successor.send("billing", "2");
        assertThat(hear(2)).containsExactly("1:1", "2:2");
        assertThat(directory().resolve("billing/drafts").toFile().list()).noneMatch(name -> name.startsWith("shop"));
    }

    @Test
    void senderThatLosesItsNameJustBeforeRenamingDoesNotCallItsMessageAccepted() {
        SpeedNode billing = listening(
                node("billing").allow("shop").lease(Duration.ofDays(1)).clock(clock));
        SpeedNode old = suspendedInSend(2, () -> {
            start(node("shop").clock(clock)).send("billing", "1");
            until(() -> billing.stats().delivered() == 1);
        });

        assertThatThrownBy(() -> old.send("billing", "late"))
                .isInstanceOf(UncheckedIOException.class)
                .hasMessageContaining("may not be delivered");

        awaitAside(billing, SetAsideReason.REPLAYED, 1);
    }

    @Test
    void nodeJoinsADirectoryWithoutQueueingForItsLock() throws IOException {
        start(node("shop"));
        Path lock = directory().toRealPath().resolve("speed_registry/lock");

        SpeedNode billing = Locks.holding(
                new Disk(false),
                lock,
                Duration.ZERO,
                locked -> CompletableFuture.supplyAsync(() -> start(node("billing")), task -> new Thread(task).start())
                        .orTimeout(30, TimeUnit.SECONDS)
                        .join());

        assertThat(billing.peers()).extracting(SpeedPeer::name).containsExactly("shop");
    }
}
