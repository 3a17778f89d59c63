package io.tightbeam.crypto;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.tightbeam.crypto.internal.Bouncy;
import io.tightbeam.crypto.internal.Certificates;
import io.tightbeam.crypto.internal.keys.ParsedPrivateKey;
import io.tightbeam.testing.Hex;
import io.tightbeam.testing.TestClock;
import java.math.BigInteger;
import java.security.PrivateKey;
import java.util.Arrays;
import java.util.Base64;
import java.util.List;
import java.util.stream.Stream;
import org.bouncycastle.asn1.x509.KeyUsage;
import org.bouncycastle.jce.interfaces.ECPrivateKey;
import org.junit.jupiter.api.Test;

class IdentityTest {
    private static final Cert BANK = Cert.leaf("bank").selfSigned();
    private static final Cert OTHER =
            Cert.leaf("other").keys(Cert.curve("secp256k1")).selfSigned();

    @Test
    void everyFactoryRefusesAKeyOfAnotherCertificate() {
        Identity bank = Identity.of(Cert.chain(BANK), BANK.keys().getPrivate());
        ParsedPrivateKey stranger = ParsedPrivateKey.generate(KeyAlgorithm.P_256);
        PrivateKey sameCurve = Cert.curve("P-256").getPrivate();

        assertThat(Stream.<Runnable>of(
                        () -> Identity.of(bank.chain(), sameCurve),
                        () -> Identity.of(bank.chain(), OTHER.keys().getPrivate()),
                        () -> Identity.of(bank.chain(), sameCurve, Bouncy.provider()),
                        () -> Identity.of(bank.chain(), stranger),
                        () -> bank.withKeyAgreement(bank.chain(), sameCurve),
                        () -> bank.withKeyAgreement(bank.chain(), sameCurve, Bouncy.provider()),
                        () -> bank.withKeyAgreement(bank.chain(), stranger)))
                .allSatisfy(factory -> assertThatThrownBy(factory::run)
                        .isInstanceOf(CredentialException.class)
                        .hasMessageContaining("does not belong to 'CN=bank'"));
    }

    @Test
    void keyDecryptsOnlyIfItsCertificateAllows() {
        Cert signing = Cert.leaf("signing").usage(KeyUsage.digitalSignature).selfSigned();

        assertThat(Identity.of(Cert.chain(signing), signing.keys().getPrivate()).decrypter())
                .isEmpty();
        assertThat(Identity.of(Cert.chain(OTHER), OTHER.keys().getPrivate(), Bouncy.provider())
                        .decrypter())
                .isPresent();
    }

    @Test
    void noToStringShowsASecret() {
        PrivateKey key = BANK.keys().getPrivate();
        BigInteger scalar = ((ECPrivateKey) key).getD();
        SharedKey shared = SharedKey.generate("shared");
        KeySource source = KeySource.text("inline", BANK.pem() + BANK.keyPem());
        KeyLoader loader = KeyLoader.create().withClock(new TestClock(Cert.NOW)).withPassword("hunter2".toCharArray());
        Identity identity = loader.identity(source);

        String shown = List.of(
                        identity,
                        identity.signer(),
                        identity.decrypter(),
                        identity.insecurePrivateKey(),
                        Identity.of(identity.chain(), key, Bouncy.provider()).signer(),
                        shared,
                        source,
                        loader,
                        Reloadable.of(shared))
                .toString();

        assertThat(shown)
                .contains("CN=bank", "shared", "inline")
                .doesNotContainIgnoringCase(
                        scalar.toString(16),
                        scalar.toString(),
                        BANK.keyPem().lines().toList().get(1),
                        "hunter2",
                        Hex.of(shared.insecureBytes()),
                        Arrays.toString(shared.insecureBytes()),
                        Base64.getEncoder().encodeToString(shared.insecureBytes()));
    }

    @Test
    void emptyIdentifierNamesNoCertificate() {
        assertThat(Certificates.isNamedBy(BANK.x509(), Certificates.identifier(BANK.x509())))
                .isTrue();
        assertThat(Certificates.isNamedBy(BANK.x509(), new byte[0])).isFalse();
    }
}
