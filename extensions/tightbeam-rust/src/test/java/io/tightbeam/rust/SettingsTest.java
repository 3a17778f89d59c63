package io.tightbeam.rust;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.tightbeam.crypto.CredentialException;
import io.tightbeam.crypto.DevCa;
import io.tightbeam.crypto.Identity;
import io.tightbeam.crypto.Profile;
import io.tightbeam.crypto.Security;
import io.tightbeam.crypto.SharedKey;
import io.tightbeam.der.DerException;
import io.tightbeam.der.DerReader;
import io.tightbeam.frame.Compression;
import io.tightbeam.frame.Frame;
import io.tightbeam.frame.FrameBuilder;
import io.tightbeam.frame.Priority;
import io.tightbeam.transport.Client;
import io.tightbeam.transport.internal.call.Outcome;
import io.tightbeam.transport.internal.spi.Dialect;
import java.util.HexFormat;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SettingsTest {
    private static Security as(Identity identity, Profile profile) {
        return Security.builder()
                .profile(profile)
                .identity(identity)
                .trustStore(Wire.trusting())
                .build();
    }

    @Test
    void cmsClientNeedsTheServersKeyAgreementCertificate() {
        var client = Client.builder("localhost:1").dialect(Wire.DIALECT).handshake("cms");
        assertThatThrownBy(client.security(Wire.security("client").build())::build)
                .isInstanceOf(CredentialException.class)
                .hasMessageContaining("server-key-agreement");
    }

    @Test
    void cmsServerNeedsTwoKeys() {
        Identity single = DevCa.create("ca", Profile.DEFAULT).issue("server");
        assertThatThrownBy(Wire.USUAL.server().handshake("cms").security(as(single, Profile.DEFAULT))::start)
                .hasMessageContaining("second certificate");
    }

    @Test
    void profilesThatRustLacksAreRefusedBeforeAnyCall() {
        DevCa ca = DevCa.create("ca", Profile.STANDARD);
        assertThatThrownBy(Wire.USUAL.server().security(as(ca.issue("server"), Profile.STANDARD))::start)
                .hasMessageContaining("use 'default' or 'rs-hybrid'");
        assertThatThrownBy(() -> Dialect.named(Wire.DIALECT).issuing(ca)).hasMessageContaining("secp256k1");
        FrameBuilder frame = Frame.builder().dialect(Wire.DIALECT).messageBytes(new byte[1]);
        assertThatThrownBy(frame.profile(Profile.STANDARD).encryptWith(SharedKey.generate("k"))::build)
                .hasMessageContaining("AES-256-GCM");
        assertThatThrownBy(frame.compress(Compression.ZLIB)::build).hasMessageContaining("compress with ZSTD");
    }

    @ParameterizedTest
    @CsvSource({
        "CRITICAL,5,CRITICAL",
        "TOP,4,TOP",
        "HIGH,3,HIGH",
        "NORMAL,1,NORMAL",
        "LOW,0,LOW",
        "BULK,0,LOW",
        "HEARTBEAT,5,CRITICAL"
    })
    void prioritiesAreMappedByUrgency(Priority sent, int code, Priority received) {
        byte[] der = Frame.builder()
                .dialect(Wire.DIALECT)
                .priority(sent)
                .messageBytes(new byte[0])
                .build()
                .encode();
        assertThat(HexFormat.of().formatHex(der)).endsWith("a2030a010" + code + "0400");
        assertThat(Frame.decode(der, Wire.DIALECT).priority()).contains(received);
    }

    @Test
    void everyStatusOfRustsHasOneOfOursAndOnlyUnavailablePromisesThatNothingRan() {
        Dialect dialect = Dialect.named(Wire.DIALECT);
        List<Outcome> read = IntStream.range(0, 17)
                .mapToObj(code -> dialect.readOutcome(code, new DerReader(new byte[0])))
                .toList();
        assertThat(read.stream().map(outcome -> outcome.status().label()).collect(Collectors.joining(" ")))
                .isEqualTo("accepted cancelled failed invalid timeout not-found invalid forbidden busy invalid failed"
                        + " invalid not-found failed unavailable failed unauthorized");
        assertThat(read).filteredOn(Outcome::unprocessed).containsExactly(read.get(14));
        assertThatThrownBy(() -> dialect.readOutcome(17, new DerReader(new byte[0])))
                .isInstanceOf(DerException.class);
    }
}
