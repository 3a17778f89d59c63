package io.tightbeam.speed;

import static io.tightbeam.testing.Calls.result;
import static io.tightbeam.testing.Calls.until;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.time.Duration;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class MessagesTest extends Nodes {
    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void eachSendersMessagesArriveOnceAndInOrder(boolean watch) {
        SpeedNode billing = start(node("billing")
                .allow("a", "b", "c")
                .watch(watch)
                .inboxFiles(500)
                .sendTimeout(LONG));
        billing.onMessage(message -> heard.add(message.sender() + message.text()));

        Stream.of("a", "b", "c")
                .map(name -> start(node(name).sendTimeout(LONG)))
                .map(sender -> CompletableFuture.runAsync(
                        () -> numbers(1, 1500).forEach(text -> sender.send("billing", text)),
                        task -> new Thread(task).start()))
                .toList()
                .forEach(sending -> result(sending));

        assertThat(hear(4500).stream()
                        .collect(Collectors.groupingBy(
                                text -> text.charAt(0),
                                Collectors.mapping(text -> text.substring(1), Collectors.toList())))
                        .values())
                .containsExactly(numbers(1, 1500), numbers(1, 1500), numbers(1, 1500));
        until(() -> billing.stats().delivered() == 4500);
        assertThat(Arrays.stream(SetAsideReason.values()).map(billing.stats()::setAside))
                .containsOnly(0L);
    }

    @Test
    void watcherAloneDeliversWhenPollsAreFarApart() {
        listening(node("billing").allow("shop").pollInterval(Duration.ofHours(1)));
        SpeedNode shop = start(node("shop").pollInterval(Duration.ofHours(1)));
        shop.ping("billing");

        shop.send("billing", "now");

        assertThat(hear(1)).containsExactly("now");
    }

    @Test
    void threadsOfOneSenderLoseNothing() {
        listening(node("billing").allow("shop"));
        SpeedNode shop = start(node("shop"));

        numbers(1, 1000).parallelStream().forEach(text -> shop.send("billing", text));

        assertThat(new HashSet<>(hear(1000))).isEqualTo(new HashSet<>(numbers(1, 1000)));
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void orderAndReplayMemorySurviveRestartsOfBothEnds(boolean durable) throws IOException {
        SpeedNode billing = start(node("billing").allow("shop").durable(durable));
        SpeedNode shop = start(node("shop"));
        shop.send("billing", "1");
        byte[] copy = Files.readAllBytes(message("shop", "billing", 1));
        shop.close();
        start(node("shop")).send("billing", "2");
        closeNodes();
        listening(node("billing").allow("shop").durable(durable));
        assertThat(hear(2)).isEqualTo(numbers(1, 2));
        closeNodes();

        put(message("shop", "billing", 1), copy);
        put(message("shop", "billing", 3), copy);
        billing = listening(node("billing").allow("shop").durable(durable));
        start(node("shop")).send("billing", "3");

        assertThat(hear(1)).containsExactly("3");
        awaitAside(billing, SetAsideReason.REPLAYED, 1);
        awaitAside(billing, SetAsideReason.FORGED, 1);
    }

    @Test
    void fullInboxRefusesOnlyItsSenderUntilThereIsRoom() {
        SpeedNode billing = start(node("billing")
                .allow("shop", "audit")
                .inboxFiles(3)
                .inboxBytes(2000)
                .maxPayload(4096));
        SpeedNode shop = start(node("shop").sendTimeout(Duration.ZERO));
        SpeedNode audit = start(node("audit").sendTimeout(Duration.ZERO));
        numbers(1, 3).forEach(text -> shop.send("billing", text));

        refusal(SpeedException.Code.BUSY, () -> shop.send("billing", "4"));
        shop.close();
        refusal(SpeedException.Code.BUSY, () -> shop.start().send("billing", "4"));
        until(() -> inbox("billing").toFile().list().length == 3);
        shop.ping("billing");
        refusal(SpeedException.Code.TOO_LARGE, () -> audit.send("billing", new byte[4097]));
        audit.send("billing", new byte[4096]);
        refusal(SpeedException.Code.BUSY, () -> audit.send("billing", "small"));
        until(() -> billing.stats().backlog() == 4);

        billing.onMessage(message -> {});
        until(() -> billing.stats().delivered() == 4);
        shop.send("billing", "4");
        assertThat(shop.stats().sent()).isEqualTo(4);
    }

    @Test
    void listenerThatThrowsGetsTheMessageAgainAndThenTheNext() {
        SpeedNode billing = start(node("billing").allow("shop").maxAttempts(3));
        AtomicBoolean mended = new AtomicBoolean();
        billing.onMessage(message -> {
            heard.add(message.text());
            Thread.currentThread().interrupt();
            if (message.text().equals("poison") || (message.text().equals("flaky") && !mended.getAndSet(true))) {
                throw new IOException("expected");
            }
        });
        SpeedNode shop = start(node("shop"));

        Stream.of("flaky", "poison", "fine").forEach(text -> shop.send("billing", text));

        assertThat(hear(6)).containsExactly("flaky", "flaky", "poison", "poison", "poison", "fine");
        awaitAside(billing, SetAsideReason.FAILED, 1);
    }

    @Test
    void blockedListenerHoldsUpNeitherOtherSendersNorItsOwnCalls() {
        SpeedNode billing = start(node("billing").allow("shop", "audit"));
        SpeedNode shop = start(node("shop").allow("billing"));
        CompletableFuture<String> released = new CompletableFuture<>();
        shop.register("wait", request -> released.get());
        billing.onMessage(message -> heard.add(
                message.text().equals("ask") ? billing.call("shop", "wait", null, String.class) : message.text()));

        shop.send("billing", "ask");
        shop.send("billing", "after");
        start(node("audit")).send("billing", "other");

        assertThat(hear(1)).containsExactly("other");
        released.complete("answer");
        assertThat(hear(2)).containsExactly("answer", "after");
    }

    @Test
    void messageInterruptedByClosingComesAgain() {
        SpeedNode billing = start(node("billing")
                .allow("shop")
                .drainTimeout(Duration.ofMillis(50))
                .maxAttempts(1));
        billing.onMessage(message -> {
            heard.add("begun " + message.sequence());
            new CountDownLatch(1).await();
        });
        start(node("shop")).send("billing", "x");
        assertThat(hear(1)).containsExactly("begun 1");

        billing.close();
        billing.onMessage(message -> heard.add("again " + message.sequence()));
        billing.start();

        assertThat(hear(1)).containsExactly("again 1");
    }

    @Test
    void eventReachesEveryNodeThatAllowsItsSender() {
        for (String name : List.of("a", "b")) {
            start(node(name).allow("shop")).onMessage(message -> heard.add(name + message.topic() + message.text()));
        }
        listening(node("closed"));

        assertThat(start(node("shop")).publish("prices", "up".getBytes(UTF_8))).containsExactly("a", "b");

        assertThat(hear(2)).containsExactlyInAnyOrder("aOptional[prices]up", "bOptional[prices]up");
    }

    @Test
    void accessIsDeniedByDefaultHasADirectionAndCanChange() {
        SpeedNode billing = listening(node("billing"));
        SpeedNode shop = start(node("shop"));

        refusal(SpeedException.Code.ACCESS_DENIED, () -> shop.send("billing", "no"));
        assertThat(inbox("billing")).isEmptyDirectory();
        billing.allow("shop");
        shop.send("billing", "yes");
        assertThat(hear(1)).containsExactly("yes");
        shop.ping("billing");
        refusal(SpeedException.Code.ACCESS_DENIED, () -> billing.send("shop", "no"));
        refusal(SpeedException.Code.ACCESS_DENIED, () -> billing.ping("shop"));
        billing.revoke("shop");
        refusal(SpeedException.Code.ACCESS_DENIED, () -> shop.send("billing", "no"));
        billing.close();
        refusal(SpeedException.Code.NODE_UNAVAILABLE, () -> shop.send("billing", "no"));
    }

    @Test
    void interruptedThreadStillSendsAndStaysInterrupted() {
        listening(node("billing").allow("shop").durable(true));
        SpeedNode shop = start(node("shop"));

        Thread.currentThread().interrupt();
        shop.send("billing", "x");

        assertThat(Thread.interrupted()).isTrue();
        assertThat(hear(1)).containsExactly("x");
    }
}
