package io.tightbeam.crypto;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.tightbeam.crypto.TrustStore.Purpose;
import io.tightbeam.crypto.internal.trust.HostNames;
import io.tightbeam.testing.TestClock;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.security.cert.X509Certificate;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.DisabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;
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
        HostNames.check(bank.certificate(), "bank.example");
        HostNames.check(bank.certificate(), "127.0.0.1");
        assertThat(bank.algorithm()).isEqualTo(profile.signature());
        assertThat(bank.decrypter()).isPresent();
        assertThat(bank.keyAgreementChain().get(0).getSubjectX500Principal()).hasToString("CN=bank");
        assertThatThrownBy(() ->
                        DevCa.create("ca", profile).trustStore().validate(bank.chain(), Purpose.SERVER, Instant.now()))
                .isInstanceOf(TrustException.class)
                .hasMessageContaining("signature");
    }

    @ParameterizedTest
    @MethodSource("profiles")
    void reopenedCaIssuesFilesThatLoadAndThatTheOriginalTrusts(Profile profile, @TempDir Path directory)
            throws IOException {
        DevCa original = DevCa.create("ca", profile);
        original.write(directory);
        List<KeySource> files = DevCa.open(directory).issueTo(directory, "bank", "localhost").stream()
                .map(KeySource::file)
                .toList();
        KeyLoader loader = KeyLoader.create().withProfiles(profile);
        Identity bank = loader.identity(files.get(0), files.get(1));

        original.trustStore().validate(bank.chain(), Purpose.SERVER, Instant.now());
        assertThat(files).hasSize(profile.signature().canDecrypt() ? 2 : 4);
        if (files.size() == 4) {
            X509Certificate recipient = loader.recipient(files.get(2));
            assertThat(loader.addKeyAgreement(bank, files.get(2), files.get(3)).keyAgreementChain())
                    .containsExactly(recipient);
            assertThat(KeyAlgorithm.of(recipient.getPublicKey()))
                    .contains(profile == Profile.MODERN ? KeyAlgorithm.X25519 : KeyAlgorithm.ML_KEM_1024);
        }
    }

    @Test
    @DisabledOnOs(OS.WINDOWS)
    void onlyTheOwnerMayReadKeyFiles(@TempDir Path directory) throws IOException {
        DevCa ca = DevCa.create("ca", Profile.MODERN);
        ca.write(directory);
        ca.issueTo(directory, "bank");

        for (String key : List.of("ca.key", "bank.key", "bank-agreement.key")) {
            assertThat(PosixFilePermissions.toString(Files.getPosixFilePermissions(directory.resolve(key))))
                    .isEqualTo("rw-------");
        }
    }

    @Test
    void nothingIsWrittenOverAFileOrOutsideTheDirectory(@TempDir Path parent) throws IOException {
        DevCa ca = DevCa.create("ca", Profile.STANDARD);
        Path directory = Files.createDirectory(parent.resolve("keys"));
        Path existing = Files.writeString(directory.resolve("bank.key"), "precious");

        assertThatThrownBy(() -> ca.issueTo(directory, "bank"))
                .isInstanceOf(CredentialException.class)
                .hasMessageContaining("bank.key already exists");
        assertThatIllegalArgumentException().isThrownBy(() -> ca.issueTo(directory, "../shop"));
        assertThatIllegalArgumentException().isThrownBy(() -> ca.issueTo(directory, "shop", "shop:7420"));
        try (Stream<Path> files = Files.walk(parent)) {
            assertThat(files.filter(Files::isRegularFile)).containsExactly(existing);
        }
        assertThat(existing).hasContent("precious");
    }

    @Test
    void leafCannotBeReopenedAsACa(@TempDir Path directory) throws IOException {
        DevCa.create("root", Profile.STANDARD).issueTo(directory, "ca");
        assertThatThrownBy(() -> DevCa.open(directory)).hasMessageContainingAll("ca.pem", "is not a CA");
    }

    @Test
    void secp256k1ChainsUseSha256UnlessSha3IsAskedFor() {
        DevCa ca = DevCa.create("ca", Profile.DEFAULT);
        Identity sha3 = ca.withDigest(DigestAlgorithm.SHA3_256).issue("bank");

        assertThat(ca.issue("bank").certificate().getSigAlgOID()).isEqualTo("1.2.840.10045.4.3.2");
        assertThat(sha3.certificate().getSigAlgOID()).isEqualTo("2.16.840.1.101.3.4.3.10");
        ca.trustStore().validate(sha3.chain(), Purpose.SIGNER, Instant.now());
    }

    @Test
    void datesFollowTheClockAndNeverPassTheCasOwn() {
        TestClock clock = new TestClock(Cert.NOW);
        DevCa ca = DevCa.create("ca", Profile.STANDARD, clock);

        assertThat(ca.withLifetime(Duration.ofDays(2))
                        .issue("brief")
                        .certificate()
                        .getNotAfter())
                .isEqualTo(Cert.NOW.plus(Duration.ofDays(2)));
        clock.advance(Duration.ofDays(3600));
        assertThat(ca.issue("late").certificate().getNotAfter())
                .isEqualTo(ca.certificate().getNotAfter());
    }

    @Test
    void nameIsOneCommonNameWhateverItHolds() {
        DevCa ca = DevCa.create("ca", Profile.STANDARD).withProfile(Profile.HIGH);
        Identity odd = ca.issue("#a,O=b");

        assertThat(odd.certificate().getSubjectX500Principal().getName()).isEqualTo("CN=\\#a\\,O\\=b");
        assertThat(odd.algorithm()).isEqualTo(KeyAlgorithm.P_384);
    }

    @Test
    void givesASecondKeyForAgreementWhenAsked() {
        Identity identity = DevCa.create("ca", Profile.DEFAULT)
                .withAgreementKeys()
                .withLifetime(Duration.ofDays(1))
                .issue("bank");
        X509Certificate agreement = identity.keyAgreementChain().get(0);
        assertThat(agreement.getSubjectX500Principal())
                .isEqualTo(identity.certificate().getSubjectX500Principal());
        assertThat(agreement.getPublicKey()).isNotEqualTo(identity.certificate().getPublicKey());
    }
}
