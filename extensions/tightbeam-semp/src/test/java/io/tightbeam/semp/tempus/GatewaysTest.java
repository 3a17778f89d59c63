package io.tightbeam.semp.tempus;

import static org.assertj.core.api.Assertions.assertThat;

import io.tightbeam.crypto.Identity;
import io.tightbeam.crypto.TrustStore;
import io.tightbeam.semp.Fixture;
import io.tightbeam.testing.TestClock;
import java.io.IOException;
import java.time.Duration;
import java.time.Instant;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicReference;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** A sentinel that has found a gateway, whose bridge then stays up but stops being a member. */
class GatewaysTest extends Fixture {
    private static final Identity PRODUCER = TempusIdentity.generate();
    private static final Identity SENTINEL = TempusIdentity.generate();
    private static final Identity BRIDGE = TempusIdentity.generate();
    private static final StoreSettings QUICK =
            StoreSettings.defaults(PeerType.SENTINEL).withInterval(Duration.ofMillis(100));

    private final TestClock clock = new TestClock(Instant.now());
    private final TokenIssuer issuer = TokenIssuer.of(() -> PRODUCER).withClock(clock);
    private final AtomicReference<TrustStore> listed = new AtomicReference<>(TrustStore.of(BRIDGE.certificate()));
    private final AtomicBoolean expelled = new AtomicBoolean();
    private TempusNode finder;

    @BeforeEach
    void findTheGateway() {
        finder = closing(TempusNode.builder("127.0.0.1:0", PeerType.SENTINEL, issuer::issue)
                .identity(SENTINEL)
                .trustStore(listed::get)
                .clock(clock)
                .store(PeerType.BRIDGE, QUICK)
                .start());
        until(() -> finder.tokenExpiry().isPresent());
        TokenSource tokens = (type, key) -> {
            if (expelled.get()) {
                throw new IOException("refused");
            }
            return issuer.issue(type, key);
        };
        closing(TempusNode.builder("127.0.0.1:0", PeerType.BRIDGE, tokens)
                .identity(BRIDGE)
                .trustStore(TrustStore.of(SENTINEL.certificate()))
                .clock(clock)
                .sentinel(finder.address())
                .gateway(7420)
                .start());
        until(() -> !finder.gateways().isEmpty());
    }

    private long failures() {
        return finder.failures().values().stream().mapToLong(Long::longValue).sum();
    }

    private void awaitRefusalsOrDeparture() {
        long before = failures();
        until(() -> failures() > before + 5 || finder.gateways().isEmpty());
    }

    private void renewAfter(int seconds) {
        clock.advance(Duration.ofSeconds(seconds));
        until(() -> finder.tokenExpiry()
                .filter(clock.instant().plusSeconds(290)::isBefore)
                .isPresent());
        awaitRefusalsOrDeparture();
    }

    @Test
    void aBridgeThatLeavesTheTrustStoreIsNoLongerAGateway() {
        listed.set(TrustStore.of());

        awaitRefusalsOrDeparture();

        assertThat(finder.gateways()).isEmpty();
    }

    @Test
    void aBridgeWithoutATokenOutlastsAnOutageOfTheIssuerButNotItsOwnExpulsion() {
        expelled.set(true);

        renewAfter(3600);
        assertThat(finder.gateways()).containsExactly("127.0.0.1:7420");

        renewAfter(151);
        renewAfter(151);
        assertThat(finder.gateways()).isEmpty();
    }
}
