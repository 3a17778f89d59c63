package io.tightbeam.crypto;

import static io.tightbeam.crypto.Cert.NOW;
import static io.tightbeam.crypto.Cert.ca;
import static io.tightbeam.crypto.Cert.chain;
import static io.tightbeam.crypto.Cert.leaf;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatCode;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowableOfType;

import io.tightbeam.crypto.TrustStore.Purpose;
import io.tightbeam.crypto.internal.Bouncy;
import io.tightbeam.crypto.internal.Certificates;
import io.tightbeam.crypto.internal.trust.Usages;
import io.tightbeam.der.DerException;
import io.tightbeam.der.DerReader;
import io.tightbeam.testing.Hex;
import java.security.KeyPair;
import java.time.Duration;
import java.time.Instant;
import java.util.Arrays;
import java.util.Base64;
import java.util.HexFormat;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.assertj.core.api.AbstractThrowableAssert;
import org.bouncycastle.asn1.ASN1ObjectIdentifier;
import org.bouncycastle.asn1.DERNull;
import org.bouncycastle.asn1.x509.BasicConstraints;
import org.bouncycastle.asn1.x509.Extension;
import org.bouncycastle.asn1.x509.GeneralName;
import org.bouncycastle.asn1.x509.GeneralSubtree;
import org.bouncycastle.asn1.x509.KeyUsage;
import org.bouncycastle.asn1.x509.NameConstraints;
import org.bouncycastle.jcajce.provider.asymmetric.ec.BCECPublicKey;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;

class TrustStoreTest {
    private static final Cert ROOT = ca("root").selfSigned();
    private static final Cert MIDDLE = ca("middle").by(ROOT);
    private static final Cert LEAF = leaf("leaf").by(MIDDLE);
    private static final KeyPair RSA = Cert.rsa(2048);

    private final TrustStore store = storing(ROOT);

    private static TrustStore storing(Cert... certs) {
        return TrustStore.builder().anchors(chain(certs)).build();
    }

    private static void accepted(TrustStore store, Cert... presented) {
        assertThatCode(() -> store.validate(chain(presented), Purpose.SERVER, NOW))
                .doesNotThrowAnyException();
    }

    private static AbstractThrowableAssert<?, ?> refused(TrustStore store, Cert... presented) {
        return refused(store, NOW, presented);
    }

    private static AbstractThrowableAssert<?, ?> refused(TrustStore store, Instant at, Cert... presented) {
        return assertThatThrownBy(() -> store.validate(chain(presented), Purpose.SERVER, at))
                .isInstanceOf(TrustException.class);
    }

    @Test
    void issuersMayComeInAnyOrderWithOrWithoutTheRoot() {
        Cert lower = ca("lower").by(MIDDLE);
        Cert leaf = leaf("deep").by(lower);

        accepted(store, leaf, lower, MIDDLE);
        accepted(store, leaf, MIDDLE, lower);
        accepted(store, leaf, ROOT, MIDDLE, ca("unrelated").selfSigned(), lower, lower);
        assertThat(java.security.Security.getProvider("BC")).isNull();
    }

    @Test
    void onlyTheFirstCertificateIsTheLeaf() {
        refused(store, leaf("stranger").selfSigned(), LEAF, MIDDLE)
                .hasMessageContaining("'CN=stranger' is not trusted");
    }

    @Test
    void missingIntermediateIsNamedEvenAfterTheWholeChainPassed() {
        accepted(store, LEAF, MIDDLE);
        refused(store, LEAF).hasMessageContaining("lacks 'CN=middle'");
    }

    @Test
    void storedIntermediateVouchesWithOrWithoutItsRoot() {
        accepted(storing(MIDDLE), LEAF);
        accepted(storing(MIDDLE), LEAF, MIDDLE, ROOT);
        accepted(storing(ROOT, MIDDLE), LEAF);
        refused(storing(MIDDLE), leaf("sibling").by(ROOT), ROOT);
    }

    @Test
    void emptyStoreTrustsNobodyAndEmptyChainIsNobody() {
        refused(TrustStore.of(), LEAF, MIDDLE, ROOT).hasMessageContaining("empty");
        refused(store).hasMessageContaining("0 certificates");
    }

    @Test
    void rootWithTheStoredNameAndAnotherKeyIsRefused() {
        Cert twin = ca("root").selfSigned();
        refused(store, leaf("leaf").by(twin), twin).hasMessageContaining("signature");
    }

    @Test
    void bothKeysOfARolledOverCaWorkAndTheRightOneExplainsARefusal() {
        Cert next = ca("root").selfSigned();
        for (TrustStore both : List.of(storing(ROOT, next), storing(next, ROOT))) {
            accepted(both, LEAF, MIDDLE);
            accepted(both, leaf("new").by(next));
            refused(both, leaf("client").purpose(Usages.CLIENT_AUTH).by(next)).hasMessageContaining("serverAuth");
        }
    }

    @Test
    void everyLinkIncludingTheAnchorMustBeWithinItsDates() {
        Instant past = NOW.minusSeconds(1);
        Cert oldMiddle = ca("old middle").until(past).by(ROOT);
        Cert oldRoot = ca("old root").until(past).selfSigned();

        refused(store, leaf("old").until(past).by(ROOT)).hasMessage("'CN=old' expired at " + past);
        refused(store, leaf("early").from(NOW.plusSeconds(1)).by(ROOT)).hasMessageContaining("not valid until");
        refused(store, leaf("leaf").by(oldMiddle), oldMiddle).hasMessageContaining("'CN=old middle' expired");
        refused(storing(oldRoot), leaf("leaf").by(oldRoot)).hasMessageContaining("'CN=old root' expired");
        accepted(store, leaf("just").from(NOW).until(NOW).by(ROOT));
    }

    @Test
    void rememberedSuccessHoldsOnlyForItsDatesAndPurpose() {
        Cert brief = ca("brief").from(NOW).until(NOW.plusSeconds(60)).by(ROOT);
        Cert leaf = leaf("leaf").purpose(Usages.SERVER_AUTH).by(brief);
        accepted(store, leaf, brief);

        refused(store, NOW.plusSeconds(61), leaf, brief).hasMessageContaining("expired");
        refused(store, NOW.minusSeconds(1), leaf, brief).hasMessageContaining("not valid until");
        assertThatThrownBy(() -> store.validate(chain(leaf, brief), Purpose.CLIENT, NOW))
                .hasMessageContaining("clientAuth");
    }

    @Test
    void issuerMustBeACaThatMaySignCertificates() {
        Cert notSigning = ca("crl only").usage(KeyUsage.cRLSign).by(ROOT);

        refused(store, leaf("child").by(LEAF), LEAF, MIDDLE).hasMessageContaining("at 'CN=leaf'");
        refused(store, leaf("child").by(notSigning), notSigning).hasMessageContaining("at 'CN=crl only'");
    }

    @Test
    void pathLengthBindsAnchorsAndIntermediates() {
        var noFurtherCa = new BasicConstraints(0);
        Cert root =
                ca("flat").with(Extension.basicConstraints, true, noFurtherCa).selfSigned();
        Cert middle =
                ca("last").with(Extension.basicConstraints, true, noFurtherCa).by(ROOT);
        Cert underRoot = ca("extra").by(root);
        Cert underMiddle = ca("extra").by(middle);

        accepted(storing(root), leaf("leaf").by(root));
        accepted(store, leaf("leaf").by(middle), middle);
        refused(storing(root), leaf("leaf").by(underRoot), underRoot).hasMessageContaining("path length");
        refused(storing(root, underRoot), leaf("leaf").by(underRoot)).hasMessageContaining("path length");
        refused(storing(middle), leaf("leaf").by(underMiddle), underMiddle).hasMessageContaining("path length");
        refused(store, leaf("leaf").by(underMiddle), underMiddle, middle).hasMessageContaining("path length");
    }

    @Test
    void nameConstraintsBindAnchorsAndIntermediates() {
        var constraints = new NameConstraints(subtree("bank.example"), subtree("vault.bank.example"));
        Cert root =
                ca("narrow").with(Extension.nameConstraints, true, constraints).selfSigned();
        Cert middle =
                ca("narrow").with(Extension.nameConstraints, true, constraints).by(ROOT);

        for (Cert issuer : List.of(root, middle)) {
            TrustStore trust = issuer == root ? storing(root) : store;
            accepted(trust, leaf("in").hosts("pay.bank.example").by(issuer), issuer);
            refused(trust, leaf("out").hosts("shop.example").by(issuer), issuer).hasMessageContaining("Subtree");
            refused(trust, leaf("out").hosts("vault.bank.example").by(issuer), issuer)
                    .hasMessageContaining("Subtree");
            refused(trust, leaf("wild").hosts("*.bank.example").by(issuer), issuer)
                    .hasMessageContaining("covers 'vault.bank.example'");
            accepted(trust, leaf("wild").hosts("*.pay.bank.example").by(issuer), issuer);
        }
    }

    private static GeneralSubtree[] subtree(String name) {
        return new GeneralSubtree[] {new GeneralSubtree(new GeneralName(GeneralName.dNSName, name))};
    }

    @Test
    void unknownExtensionIsRefusedOnlyIfCritical() {
        var oid = new ASN1ObjectIdentifier("2.25.1");
        accepted(store, leaf("leaf").with(oid, false, DERNull.INSTANCE).by(ROOT));
        refused(store, leaf("leaf").with(oid, true, DERNull.INSTANCE).by(ROOT)).hasMessageContaining("critical");
    }

    @ParameterizedTest
    @CsvSource({
        "1.3.6.1.5.5.7.3.1, SERVER SIGNER",
        "1.3.6.1.5.5.7.3.2, CLIENT SIGNER",
        "1.3.6.1.5.5.7.3.3, ''",
        "1.3.6.1.5.5.7.3.4, SIGNER",
        "1.3.6.1.5.5.7.3.9, ''",
        "1.3.6.1.5.5.7.3.36, SIGNER",
        "1.3.6.1.4.1.64586.3.1, SIGNER",
        "2.5.29.37.0, SERVER CLIENT SIGNER"
    })
    void extendedKeyUsageOfLeafOrIssuerLimitsThePurposes(String oid, String allowed) {
        Cert limited = ca("limited").purpose(oid).by(ROOT);

        assertThat(purposes(leaf("leaf").purpose(oid).by(ROOT))).isEqualTo(allowed);
        assertThat(purposes(leaf("leaf").by(limited), limited)).isEqualTo(allowed);
    }

    @Test
    void keyUsageLimitsThePurposesAndAMalformedUsageAllowsNone() {
        assertThat(purposes(leaf("a").usage(KeyUsage.digitalSignature).by(ROOT)))
                .isEqualTo("SERVER CLIENT SIGNER");
        assertThat(purposes(leaf("b").usage(KeyUsage.nonRepudiation).by(ROOT))).isEqualTo("SIGNER");
        assertThat(purposes(leaf("c").usage(KeyUsage.keyAgreement).by(ROOT))).isEmpty();
        assertThat(purposes(ROOT)).isEmpty();
        for (var usage : List.of(Extension.keyUsage, Extension.extendedKeyUsage)) {
            assertThat(purposes(leaf("d").with(usage, false, DERNull.INSTANCE).by(ROOT)))
                    .isEmpty();
        }
    }

    private String purposes(Cert... presented) {
        return Stream.of(Purpose.values())
                .filter(purpose ->
                        catchThrowableOfType(TrustException.class, () -> store.validate(chain(presented), purpose, NOW))
                                == null)
                .map(Purpose::name)
                .collect(Collectors.joining(" "));
    }

    @ParameterizedTest
    @CsvSource({
        "SHA256withRSA, true",
        "SHA512withRSA, true",
        "SHA256withRSAandMGF1, true",
        "SHA3-256withRSA, true",
        "MD5withRSA, false",
        "SHA1withRSA, false",
        "SHA1withRSAandMGF1, false"
    })
    void rsaCaWorksWithStrongDigestsOnlyThoughItsOwnSignatureIsNotJudged(String algorithm, boolean strong) {
        Cert root = ca("rsa").keys(RSA).signedWith("SHA1withRSA").selfSigned();
        Cert leaf = leaf("leaf").signedWith(algorithm).by(root);
        if (strong) {
            accepted(storing(root), leaf);
        } else {
            refused(storing(root), leaf).hasMessageContaining("weak");
        }
    }

    @Test
    void smallKeysAndSha1AreRefusedAnywhereInTheChain() {
        Cert smallRoot = ca("small").keys(Cert.rsa(1024)).selfSigned();
        Cert smallCurve = ca("small").keys(Cert.curve("P-192")).by(ROOT);
        Cert sha1 = ca("sha1").signedWith("SHA1withECDSA").by(ROOT);

        refused(storing(smallRoot), leaf("leaf").by(smallRoot)).hasMessageContaining("weak RSA key");
        refused(store, leaf("leaf").by(smallCurve), smallCurve).hasMessageContaining("weak EC key");
        refused(store, leaf("leaf").by(sha1), sha1).hasMessageContaining("'CN=sha1' is signed with");
    }

    static Stream<Cert> endEntities() {
        return Stream.of(
                LEAF,
                leaf("self").selfSigned(),
                leaf("as openssl makes it")
                        .with(Extension.basicConstraints, true, new BasicConstraints(true))
                        .hosts("localhost")
                        .selfSigned());
    }

    @ParameterizedTest(name = "{index}")
    @MethodSource("endEntities")
    void storedEndEntityTrustsExactlyItself(Cert stored) {
        TrustStore trust = storing(stored);
        String name = stored.subject().toString().substring("CN=".length());

        accepted(trust, stored);
        refused(trust, leaf("child").by(stored), stored).hasMessageContaining("stands only for itself");
        refused(trust, leaf(name).keys(stored.keys()).selfSigned());
        refused(trust, NOW.plus(Duration.ofDays(31)), stored).hasMessageContaining("expired");
    }

    @Test
    void storedLeafOutlivesItsStoredIssuer() {
        Cert old = ca("old").until(NOW.minusSeconds(1)).selfSigned();
        Cert leaf = leaf("leaf").by(old);
        accepted(storing(old, leaf), leaf);
    }

    @Test
    void pinAloneTrustsThatKeyAsALeafOnly() {
        TrustStore pinned =
                TrustStore.builder().pin(TrustStore.pinOf(LEAF.x509())).build();

        accepted(pinned, LEAF);
        accepted(pinned, leaf("renewed").keys(LEAF.keys()).selfSigned());
        refused(pinned, leaf("stranger").selfSigned(), LEAF).hasMessageContaining("No pin matches");
        refused(pinned, leaf("child").by(LEAF), LEAF).hasMessageContaining("No pin matches");
        refused(pinned, NOW.plus(Duration.ofDays(31)), LEAF).hasMessageContaining("expired");
    }

    @Test
    void pinBesideAnchorsMustBeOnTheValidatedPath() {
        TrustStore pinned = TrustStore.builder()
                .anchors(chain(ROOT))
                .pin(TrustStore.pinOf(MIDDLE.x509()))
                .build();

        accepted(pinned, LEAF, MIDDLE);
        refused(pinned, leaf("other").by(ROOT), MIDDLE).hasMessageContaining("No pin matches");
        refused(pinned, leaf("middle").keys(MIDDLE.keys()).selfSigned()).hasMessageContaining("not trusted");
    }

    @Test
    void pinIsReadInEveryUsualSpelling() {
        byte[] hash = DigestAlgorithm.SHA_256.digest(LEAF.keys().getPublic().getEncoded());
        String base64 = Base64.getEncoder().encodeToString(hash);
        for (String pin : List.of(
                base64,
                "sha256/" + base64,
                "sha256//" + base64,
                Base64.getUrlEncoder().withoutPadding().encodeToString(hash),
                "SHA256:" + Hex.of(hash),
                HexFormat.ofDelimiter(":").withUpperCase().formatHex(hash) + "\n")) {
            accepted(TrustStore.builder().pin(pin).build(), LEAF);
        }
        assertThatThrownBy(() -> TrustStore.builder().pin(base64.substring(4))).isInstanceOf(CredentialException.class);
    }

    @Test
    void compressedPointIsReadAndTrusted() throws Exception {
        KeyPair keys = Cert.curve("secp256k1");
        ((BCECPublicKey) keys.getPublic()).setPointFormat("COMPRESSED");
        Cert leaf = leaf("short").keys(keys).by(ROOT);

        assertThat(Bouncy.holder(leaf.x509())
                        .getSubjectPublicKeyInfo()
                        .getPublicKeyData()
                        .getOctets())
                .hasSize(33);
        accepted(store, leaf);
        assertThat(Identity.of(chain(leaf), keys.getPrivate()).algorithm()).isEqualTo(KeyAlgorithm.SECP256K1);
    }

    @Test
    void certificatesThatAllNameEachOtherAreRefusedAndSoAreTooMany() {
        Cert[] knot = Stream.generate(() -> ca("root").selfSigned()).limit(9).toArray(Cert[]::new);

        refused(store, Arrays.copyOf(knot, 8)).hasMessageContaining("signature");
        refused(store, knot).hasMessageContaining("1 to 8");
    }

    @Test
    void noChangedByteOfALeafPassesOrEscapesAsAnotherException() {
        Cert leaf =
                leaf("leaf").hosts("a.example").usage(KeyUsage.digitalSignature).by(ROOT);
        byte[] der = Certificates.encode(leaf.x509());
        for (int i = 0; i < der.length; i++) {
            byte[] changed = der.clone();
            changed[i] ^= 1;
            assertThatThrownBy(() ->
                            store.validate(List.of(Certificates.read(new DerReader(changed))), Purpose.SERVER, NOW))
                    .as("byte %d", i)
                    .isInstanceOfAny(TrustException.class, DerException.class);
        }
    }

    @Test
    void strangersNamesStayOnOneShortLine() {
        Cert issuer = ca("x\nERROR forged\u202e" + "y".repeat(5000)).selfSigned();
        refused(store, leaf("a\r\nb").by(issuer))
                .message()
                .contains("forged")
                .doesNotContain("\n", "\r", "\u202e")
                .hasSizeLessThan(1100);
    }
}
