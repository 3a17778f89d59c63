package io.tightbeam.rust;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowableOfType;

import io.tightbeam.crypto.DevCa;
import io.tightbeam.crypto.Identity;
import io.tightbeam.crypto.Profile;
import io.tightbeam.rust.Features.Note;
import io.tightbeam.transport.CallException;
import io.tightbeam.transport.Client;
import io.tightbeam.transport.ClientBuilder;
import io.tightbeam.transport.HandshakeException;
import io.tightbeam.transport.HandshakeException.Failure;
import io.tightbeam.transport.Status;
import io.tightbeam.transport.internal.spi.Dialect;
import java.util.ArrayDeque;
import java.util.Deque;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** What a Java client of this dialect does alike with a server in either language. */
abstract class ClientContract {
    final Deque<AutoCloseable> started = new ArrayDeque<>();

    /** Starts an echo, or with {@code features} a server that demands them, and returns its address. */
    abstract String serve(Wire wire, Features features) throws Exception;

    <T extends AutoCloseable> T closing(T resource) {
        started.push(resource);
        return resource;
    }

    @AfterEach
    void closeAll() throws Exception {
        for (AutoCloseable each : started) {
            each.close();
        }
    }

    Echoes connect(Wire wire) throws Exception {
        return new Echoes(closing(wire.client(serve(wire, null)).build()));
    }

    private CallException failure(ClientBuilder client) {
        var echo = new Echoes(closing(client.build())).notes();
        return catchThrowableOfType(CallException.class, () -> echo.call(new Note(new byte[1])));
    }

    @ParameterizedTest
    @MethodSource("io.tightbeam.rust.Wire#all")
    void callsCrossEveryKindOfConnection(Wire wire) throws Exception {
        Echoes echoes = connect(wire);
        echoes.unary(20, wire.multiplexed() ? 10 : 1, 256);
        assertThat(echoes.client().connections()).isOne();
    }

    @ParameterizedTest
    @MethodSource("io.tightbeam.rust.Features#all")
    void everyFrameFeatureHoldsThereAndBack(Features features) throws Exception {
        var client = Wire.USUAL.client(serve(Wire.USUAL, features)).security(features.security("client", "server"));
        features.call(closing(client.build()), "echo", "server");
    }

    @ParameterizedTest
    @MethodSource("io.tightbeam.rust.Wire#streaming")
    void messageOfFourMebibytesComesBack(Wire wire) throws Exception {
        connect(wire).unary(2, 2, 4 << 20);
    }

    @ParameterizedTest
    @MethodSource("io.tightbeam.rust.Wire#streaming")
    void streamIsGatheredAndDuplexOutlastsItsFirstCredit(Wire wire) throws Exception {
        Echoes echoes = connect(wire);
        echoes.stream(Echoes.SHORT_STREAM, Echoes.CHUNK);
        echoes.duplex(300);
    }

    @Test
    void cleartextIsSingleFlightUnlessAskedOtherwise() throws Exception {
        var client = Client.builder(serve(Wire.CLEARTEXT, null)).dialect(Wire.DIALECT);
        Echoes echoes = new Echoes(closing(client.build()));
        echoes.unary(3, 1, 256);
        assertThatThrownBy(() -> echoes.stream(10, 10)).hasMessageContaining("multiplex");
    }

    @Test
    void requestTooLargeForOneRecordIsRefusedHereAndSpoilsNothing() throws Exception {
        Echoes echoes = connect(new Wire("hpke", false, false, false));
        echoes.unary(1, 1, 250_000);
        var refusal =
                catchThrowableOfType(CallException.class, () -> echoes.notes().call(new Note(new byte[262_000])));
        assertThat(refusal.isUnprocessed()).isTrue();
        echoes.unary(1, 1, 256);
    }

    @Test
    void serversNameIsCheckedUnlessThatIsTurnedOff() throws Exception {
        var client = Wire.USUAL.client(serve(Wire.USUAL, null)).serverName("elsewhere.example");
        assertThat(((HandshakeException) failure(client).getCause()).failure())
                .isEqualTo(Failure.CERTIFICATE_VALIDATION_FAILED);
        new Echoes(closing(client.insecureAnyServerName().build())).unary(1, 1, 16);
    }

    @Test
    void anonymousClientLearnsThatACertificateIsNeeded() throws Exception {
        var client = new Wire("hpke", false, false, true).client(serve(Wire.USUAL, null));
        assertThat(((HandshakeException) failure(client).getCause()).failure()).isEqualTo(Failure.CERTIFICATE_REQUIRED);
    }

    @ParameterizedTest
    @ValueSource(strings = {"hpke", "cms"})
    void strangerIsRefused(String handshake) throws Exception {
        Wire wire = new Wire(handshake, true, false, true);
        Identity stranger = Dialect.named(Wire.DIALECT)
                .issuing(DevCa.create("other", Profile.DEFAULT))
                .issue("client");
        var client = wire.client(serve(wire, null))
                .security(Wire.security("client").identity(stranger).build());
        assertThat(failure(client).status()).isEqualTo(Status.UNAVAILABLE);
    }
}
