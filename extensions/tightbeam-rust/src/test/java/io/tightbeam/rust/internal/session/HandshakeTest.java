package io.tightbeam.rust.internal.session;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowableOfType;

import io.micrometer.observation.ObservationRegistry;
import io.tightbeam.der.DerException;
import io.tightbeam.rust.Wire;
import io.tightbeam.rust.internal.cms.Fresh;
import io.tightbeam.trace.TraceCollector;
import io.tightbeam.transport.ClientAuth;
import io.tightbeam.transport.HandshakeException;
import io.tightbeam.transport.HandshakeException.Failure;
import io.tightbeam.transport.Limits;
import io.tightbeam.transport.internal.Addresses;
import io.tightbeam.transport.internal.handshake.HandshakeSettings;
import io.tightbeam.transport.internal.handshake.Handshaker;
import io.tightbeam.transport.internal.wire.ConnectionParameters;
import io.tightbeam.transport.internal.wire.MuxLimits;
import java.time.Clock;
import java.util.HexFormat;
import java.util.Random;
import java.util.function.BiFunction;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class HandshakeTest {
    private static Handshaker end(String handshake, KeyExchange exchange, ClientAuth clientAuth) {
        return end(handshake, exchange, clientAuth, Fresh.RANDOM);
    }

    static Handshaker end(String handshake, KeyExchange exchange, ClientAuth clientAuth, Fresh fresh) {
        var settings = new HandshakeSettings(
                Wire.security(clientAuth == null ? "client" : "server").build(),
                Limits.defaults(),
                clientAuth,
                null,
                true,
                Clock.systemUTC(),
                ObservationRegistry.NOOP,
                TraceCollector.off(),
                null,
                null,
                () -> Wire.agreement("server"));
        return new RustHandshake(
                handshake.equals("cms") ? new CmsOpening() : new HpkeOpening(),
                new Party(settings, exchange, MuxLimits.OFFERED, fresh),
                Addresses.parse("localhost:1"),
                "peer");
    }

    /** Runs a whole handshake in which {@code onTheWay} is given each message and its number. */
    private static ConnectionParameters run(
            String handshake, KeyExchange exchange, BiFunction<Integer, byte[], byte[]> onTheWay) {
        Handshaker client = end(handshake, exchange, null);
        Handshaker server = end(handshake, exchange, ClientAuth.NEED);
        byte[] second =
                server.receive(onTheWay.apply(1, client.start().output())).output();
        byte[] third = client.receive(onTheWay.apply(2, second)).output();
        return server.receive(onTheWay.apply(3, third)).parameters();
    }

    @ParameterizedTest
    @CsvSource({"hpke,CURVE", "cms,CURVE", "hpke,HYBRID", "cms,HYBRID"})
    void changingAnyMessageOnTheWayFailsTheHandshake(String handshake, KeyExchange exchange) {
        assertThat(run(handshake, exchange, (number, message) -> message).peer().certificate())
                .contains(Wire.identity("client").certificate());
        Random random = new Random(17);
        for (int i = 0; i < 60; i++) {
            int target = 1 + i % 3;
            double where = random.nextDouble();
            int bit = 1 << random.nextInt(8);
            assertThatThrownBy(() -> run(handshake, exchange, (number, message) -> {
                        message[(int) (where * message.length)] ^= (byte) (number == target ? bit : 0);
                        return message;
                    }))
                    .as("message %d at %f", target, where)
                    .isInstanceOfAny(HandshakeException.class, DerException.class);
        }
    }

    @ParameterizedTest
    @CsvSource({"hpke,CURVE,HYBRID", "hpke,HYBRID,CURVE", "cms,CURVE,HYBRID", "cms,HYBRID,CURVE"})
    void neitherKeyExchangeFallsBackToTheOther(String handshake, KeyExchange client, KeyExchange server) {
        byte[] first = end(handshake, client, null).start().output();
        var failure = catchThrowableOfType(
                HandshakeException.class,
                () -> end(handshake, server, ClientAuth.NONE).receive(first));
        assertThat(failure.failure()).isEqualTo(Failure.UNSUPPORTED_PROFILE);
    }

    @Test
    void budgetsAreDeclinedByAServerAndRefusedByAClient() {
        byte[] plain = HexFormat.of().parseHex("30110101ff0201100202400002020400020140");
        byte[] metered = HexFormat.of().parseHex("30190101ff0201100202400002020400020140" + "3006020105020105");
        assertThat(MuxOffer.ofClient(plain)).isEqualTo(new MuxLimits(16, 16_384, 64));
        assertThat(MuxOffer.encode(MuxOffer.ofServer(plain, true))).isEqualTo(plain);
        assertThat(MuxOffer.ofClient(metered)).isNull();
        assertThatThrownBy(() -> MuxOffer.ofServer(metered, true)).hasMessageContaining("not asked for");
        assertThatThrownBy(() -> MuxOffer.ofServer(plain, false)).hasMessageContaining("not asked for");
    }
}
