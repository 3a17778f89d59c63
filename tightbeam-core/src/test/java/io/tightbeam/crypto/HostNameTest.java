package io.tightbeam.crypto;

import static io.tightbeam.crypto.Cert.leaf;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowableOfType;

import io.tightbeam.crypto.internal.trust.HostNames;
import java.security.cert.X509Certificate;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class HostNameTest {
    @ParameterizedTest
    @CsvSource({
        "bank.example, bank.example, true",
        "Bank.Example, bANK.example., true",
        "bank.example, www.bank.example, false",
        "bank.example, bank.example.org, false",
        "*.bank.example, pay.bank.example, true",
        "*.bank.example, bank.example, false",
        "*.bank.example, .bank.example, false",
        "*.bank.example, a.b.bank.example, false",
        "*.bank.example, *.bank.example, false",
        "p*.bank.example, pay.bank.example, false",
        "pay.*.example, pay.bank.example, false",
        "*.example, bank.example, false",
        "xn--bcher-kva.example, bücher.example, true",
        "my_service, my_service, true",
        "127.0.0.1, 127.0.0.1, true",
        "127.0.0.1, 127.0.0.2, false",
        "127.0.0.1, localhost, false",
        "*.0.0.1, 127.0.0.1, false",
        "::1, [0:0:0:0:0:0:0:1], true",
        "fe80::1, FE80::1%eth0, true",
        "::1, ::2, false",
        "bank.example, '', false"
    })
    void hostMatchesByTheRulesOfRfc9525(String name, String host, boolean matches) {
        X509Certificate leaf =
                leaf("leaf").hosts("other.example", name).selfSigned().x509();
        assertThat(catchThrowableOfType(TrustException.class, () -> HostNames.check(leaf, host)) == null)
                .isEqualTo(matches);
    }

    @Test
    void commonNameIsNoHostName() {
        assertThatThrownBy(() -> HostNames.check(leaf("leaf").selfSigned().x509(), "leaf"))
                .isInstanceOf(TrustException.class)
                .hasMessageContaining("no DNS or IP subjectAltName");
    }
}
