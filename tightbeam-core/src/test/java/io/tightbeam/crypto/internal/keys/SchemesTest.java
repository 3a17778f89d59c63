package io.tightbeam.crypto.internal.keys;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import io.tightbeam.crypto.DigestAlgorithm;
import io.tightbeam.crypto.KeyAlgorithm;
import io.tightbeam.crypto.internal.Bouncy;
import io.tightbeam.crypto.internal.SignatureIds;
import io.tightbeam.crypto.internal.files.PrivateKeys;
import io.tightbeam.testing.Calls;
import java.math.BigInteger;
import java.security.GeneralSecurityException;
import java.security.InvalidKeyException;
import java.security.KeyFactory;
import java.security.Provider;
import java.security.PublicKey;
import java.security.Signature;
import java.security.spec.X509EncodedKeySpec;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.EnumSet;
import java.util.List;
import java.util.Random;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.function.Predicate;
import java.util.stream.Stream;
import javax.crypto.KeyAgreement;
import org.bouncycastle.asn1.ASN1Integer;
import org.bouncycastle.asn1.ASN1Sequence;
import org.bouncycastle.crypto.ec.CustomNamedCurves;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.MethodSource;

class SchemesTest {
    private static final byte[] MESSAGE = "pay 100".getBytes(UTF_8);
    private static final DigestAlgorithm SHA_256 = DigestAlgorithm.SHA_256;

    static Stream<KeyAlgorithm> signing() {
        return Stream.of(KeyAlgorithm.values()).filter(KeyAlgorithm::canSign);
    }

    static Stream<KeyAlgorithm> decrypting() {
        return Stream.of(KeyAlgorithm.values()).filter(KeyAlgorithm::canDecrypt);
    }

    static Stream<Arguments> curves() {
        return Stream.of(
                Arguments.of(EcScheme.SECP256K1, "secp256k1"),
                Arguments.of(new EcScheme(KeyAlgorithm.SECP256K1, null), "secp256k1"),
                Arguments.of(EcScheme.P_256, "P-256"),
                Arguments.of(EcScheme.P_384, "P-384"));
    }

    /** The JDK where it has the algorithm, since it shares no code with ours. */
    private static Provider oracle(KeyAlgorithm algorithm) {
        return algorithm == KeyAlgorithm.SECP256K1 || algorithm.toString().startsWith("ML-")
                ? Bouncy.provider()
                : java.security.Security.getProvider("SunEC");
    }

    private static PublicKey publicKey(ParsedPublicKey half) throws GeneralSecurityException {
        KeyAlgorithm algorithm = half.algorithm();
        return KeyFactory.getInstance(EcScheme.covers(algorithm) ? "EC" : algorithm.toString(), oracle(algorithm))
                .generatePublic(new X509EncodedKeySpec(half.spki()));
    }

    @ParameterizedTest
    @MethodSource("signing")
    void signaturesPassBothWaysWithJcaUnderTheIdentifierThatWeSend(KeyAlgorithm algorithm) throws Exception {
        ParsedPrivateKey key = ParsedPrivateKey.generate(algorithm);
        for (DigestAlgorithm digest : DigestAlgorithm.values()) {
            Signature jca =
                    Signature.getInstance(SignatureIds.of(algorithm, digest).toString(), oracle(algorithm));
            jca.initVerify(publicKey(key.publicKey()));
            jca.update(MESSAGE);
            assertThat(jca.verify(key.sign(MESSAGE, digest))).as("%s", digest).isTrue();

            jca.initSign(PrivateKeys.fromPkcs8(key.insecurePkcs8()));
            jca.update(MESSAGE);
            assertThat(key.publicKey().verify(MESSAGE, digest, jca.sign())).isTrue();
        }
    }

    @ParameterizedTest
    @MethodSource("signing")
    void changedSignatureOrMessageIsFalseAndNeverThrows(KeyAlgorithm algorithm) throws Exception {
        ParsedPrivateKey key = ParsedPrivateKey.generate(algorithm);
        byte[] signature = key.sign(MESSAGE, SHA_256);
        List<byte[]> bad =
                new ArrayList<>(List.of(new byte[signature.length], Arrays.copyOf(signature, signature.length + 1)));
        for (int i = signature.length - 1; i >= 0; i -= 1 + signature.length / 128) {
            byte[] changed = signature.clone();
            changed[i] ^= (byte) 0x81;
            bad.add(changed);
            bad.add(Arrays.copyOf(signature, i));
        }

        assertThat(bad).noneMatch(each -> key.publicKey().verify(MESSAGE, SHA_256, each));
        assertThat(key.publicKey().verify(new byte[0], SHA_256, signature)).isFalse();
    }

    @ParameterizedTest(name = "{1}")
    @MethodSource("curves")
    void weSignWithLowSAndVerifyHighButNothingOutOfRange(EcScheme scheme, String curve) throws Exception {
        BigInteger order = CustomNamedCurves.getByName(curve).getN();
        for (int i = 0; i < 12; i++) {
            ParsedPrivateKey key = scheme.generate();
            var signature = ASN1Sequence.getInstance(key.sign(MESSAGE, SHA_256));
            BigInteger r = ASN1Integer.getInstance(signature.getObjectAt(0)).getValue();
            BigInteger s = ASN1Integer.getInstance(signature.getObjectAt(1)).getValue();
            Predicate<BigInteger> verifies =
                    other -> key.publicKey().verify(MESSAGE, SHA_256, EcScheme.encodeSignature(r, other));

            assertThat(s).isLessThanOrEqualTo(order.shiftRight(1));
            assertThat(verifies)
                    .accepts(s, order.subtract(s))
                    .rejects(BigInteger.ZERO, order, s.add(order), s.negate());
        }
    }

    @Test
    void nativeAndJavaSecp256k1GiveIdenticalBytes() {
        assumeTrue(System.getProperty("os.name").equals("Linux"), "The native library is built for Linux");
        EcMath fast = EcScheme.SECP256K1.math;
        EcMath plain = new EcScheme(KeyAlgorithm.SECP256K1, null).math;
        assertThat(fast).isInstanceOf(NativeEcMath.class);

        Random random = new Random(1);
        for (int i = 0; i < 60; i++) {
            BigInteger scalar = new BigInteger(15 + 4 * i, random).add(BigInteger.ONE);
            byte[] point = plain.multiplyBase(new BigInteger(250, random));
            byte[] hash = DigestAlgorithm.values()[i % DigestAlgorithm.values().length].digest(point);

            assertThat(fast.multiplyBase(scalar)).isEqualTo(plain.multiplyBase(scalar));
            assertThat(fast.multiply(point, scalar)).isEqualTo(plain.multiply(point, scalar));
            assertThat(fast.sign(hash, scalar)).isEqualTo(plain.sign(hash, scalar));
        }
    }

    @ParameterizedTest(name = "{1}")
    @MethodSource("curves")
    void pointsOffTheCurveOrInAnotherFormAreRefused(EcScheme scheme, String curve) throws Exception {
        ParsedPrivateKey ephemeral = scheme.generate();
        ParsedPrivateKey lasting =
                scheme.readPrivate(org.bouncycastle.crypto.util.PrivateKeyFactory.createKey(ephemeral.insecurePkcs8()));
        byte[] good = scheme.generate().publicKey().raw();
        byte[] off = good.clone();
        off[off.length - 1] ^= 1;
        byte[] origin = new byte[good.length];
        origin[0] = 4;
        byte[] beyondField = new byte[good.length];
        Arrays.fill(beyondField, (byte) 0xff);
        beyondField[0] = 4;
        byte[] hybrid = good.clone();
        hybrid[0] = (byte) (6 + (good[good.length - 1] & 1));
        byte[] compressed =
                CustomNamedCurves.getByName(curve).getCurve().decodePoint(good).getEncoded(true);

        assertThat(lasting.sharedSecret(good)).isEqualTo(ephemeral.sharedSecret(good));
        assertThat(scheme.readPublic(compressed).raw()).isEqualTo(good);
        assertThatThrownBy(() -> lasting.sharedSecret(compressed)).isInstanceOf(InvalidKeyException.class);
        for (byte[] bad : List.of(off, origin, beyondField, hybrid, new byte[1], Arrays.copyOf(good, 20))) {
            assertThatThrownBy(() -> ephemeral.sharedSecret(bad)).isInstanceOf(InvalidKeyException.class);
            assertThatThrownBy(() -> lasting.sharedSecret(bad)).isInstanceOf(InvalidKeyException.class);
            assertThatIllegalArgumentException().isThrownBy(() -> scheme.readPublic(bad));
        }
    }

    @ParameterizedTest
    @EnumSource(names = {"SECP256K1", "P_256", "P_384", "X25519"})
    void keyAgreementMatchesJca(KeyAlgorithm algorithm) throws Exception {
        ParsedPrivateKey ours = ParsedPrivateKey.generate(algorithm);
        ParsedPrivateKey theirs = ParsedPrivateKey.generate(algorithm);
        var jca = KeyAgreement.getInstance(EcScheme.covers(algorithm) ? "ECDH" : "X25519", oracle(algorithm));
        jca.init(PrivateKeys.fromPkcs8(theirs.insecurePkcs8()));
        jca.doPhase(publicKey(ours.publicKey()), true);

        assertThat(ours.sharedSecret(theirs.publicKey().raw())).isEqualTo(jca.generateSecret());
    }

    @ParameterizedTest
    @MethodSource("decrypting")
    void shareGivesItsSecretBackAndOneOfAnotherLengthIsRefused(KeyAlgorithm algorithm) throws Exception {
        ParsedPrivateKey key = ParsedPrivateKey.fromPkcs8(
                algorithm, ParsedPrivateKey.generate(algorithm).insecurePkcs8());
        var fresh = ParsedPublicKey.fromSpki(key.publicKey().spki()).encapsulate();

        assertThat(key.sharedSecret(fresh.share())).isEqualTo(fresh.secret());
        for (int length : new int[] {0, 1, fresh.share().length - 1, fresh.share().length + 1}) {
            assertThatThrownBy(() -> key.sharedSecret(Arrays.copyOf(fresh.share(), length)))
                    .isInstanceOf(InvalidKeyException.class);
        }
    }

    @ParameterizedTest
    @EnumSource
    void keyOfAnotherLengthOrKindIsRefused(KeyAlgorithm algorithm) {
        ParsedPrivateKey key = ParsedPrivateKey.generate(algorithm);
        byte[] raw = key.publicKey().raw();
        for (int length : new int[] {0, raw.length - 1, raw.length + 1}) {
            assertThatThrownBy(() -> ParsedPublicKey.of(algorithm, Arrays.copyOf(raw, length)))
                    .isInstanceOf(InvalidKeyException.class);
        }
        for (KeyAlgorithm other : EnumSet.complementOf(EnumSet.of(algorithm))) {
            assertThatThrownBy(() -> ParsedPrivateKey.fromPkcs8(other, key.insecurePkcs8()))
                    .isInstanceOf(InvalidKeyException.class);
        }
    }

    @Test
    void keysOfSmallOrderAndUnreducedMlKemKeysAreRefused() {
        byte[] one = Arrays.copyOf(new byte[] {1}, 32);
        byte[] unreduced = new byte[1184];
        Arrays.fill(unreduced, (byte) 0xff);

        for (byte[] small : List.of(new byte[32], one)) {
            assertThatThrownBy(
                            () -> ParsedPrivateKey.generate(KeyAlgorithm.X25519).sharedSecret(small))
                    .isInstanceOf(InvalidKeyException.class);
            assertThatThrownBy(() -> ParsedPublicKey.of(KeyAlgorithm.ED25519, small))
                    .isInstanceOf(InvalidKeyException.class);
        }
        assertThatThrownBy(() ->
                        ParsedPublicKey.of(KeyAlgorithm.ML_KEM_768, unreduced).encapsulate())
                .isInstanceOf(InvalidKeyException.class);
    }

    @ParameterizedTest
    @EnumSource
    void oneKeyServesManyThreadsAtOnce(KeyAlgorithm algorithm) throws Exception {
        ParsedPrivateKey key = ParsedPrivateKey.fromPkcs8(
                algorithm, ParsedPrivateKey.generate(algorithm).insecurePkcs8());
        Callable<Boolean> use = () -> {
            byte[] message = Thread.currentThread().getName().getBytes(UTF_8);
            var fresh = algorithm.canDecrypt() ? key.publicKey().encapsulate() : null;
            return (fresh == null || Arrays.equals(key.sharedSecret(fresh.share()), fresh.secret()))
                    && (!algorithm.canSign() || key.publicKey().verify(message, SHA_256, key.sign(message, SHA_256)));
        };
        ExecutorService threads = Executors.newFixedThreadPool(4);

        try {
            assertThat(threads.invokeAll(Collections.nCopies(16, use)).stream().map(Calls::result))
                    .containsOnly(true);
        } finally {
            threads.shutdown();
        }
    }
}
