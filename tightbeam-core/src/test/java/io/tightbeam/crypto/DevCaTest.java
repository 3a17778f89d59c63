package io.tightbeam.crypto;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.tightbeam.crypto.TrustStore.Purpose;
import java.time.Instant;
import java.util.List;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

class DevCaTest {
    static List<Profile> profiles() {
        return Profile.builtIn();
    }

    @ParameterizedTest
    @MethodSource("profiles")
    void issuedIdentityServesEveryRoleUnderItsOwnCaOnly(Profile profile) {
        DevCa ca = DevCa.create("ca", profile);
        Identity bank = ca.issue("bank", "bank.example", "127.0.0.1");

        for (Purpose purpose : Purpose.values()) {
            ca.trustStore().validate(bank.chain(), purpose, Instant.now());
        }
        TrustStore.checkName(bank.certificate(), "bank.example");
        TrustStore.checkName(bank.certificate(), "127.0.0.1");
        assertThat(bank.algorithm()).isEqualTo(profile.signature());
        assertThat(bank.decrypter()).isPresent();
        assertThat(bank.keyAgreementChain().get(0).getSubjectX500Principal()).hasToString("CN=bank");
        assertThatThrownBy(() ->
                        DevCa.create("ca", profile).trustStore().validate(bank.chain(), Purpose.SERVER, Instant.now()))
                .isInstanceOf(TrustException.class)
                .hasMessageContaining("signature");
    }
}
