package io.tightbeam.crypto.internal;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.tightbeam.crypto.AeadAlgorithm;
import io.tightbeam.crypto.DigestAlgorithm;
import io.tightbeam.testing.Hex;
import java.nio.ByteBuffer;
import java.security.GeneralSecurityException;
import java.util.Arrays;
import java.util.concurrent.Callable;
import java.util.function.Function;
import javax.crypto.AEADBadTagException;
import javax.crypto.Cipher;
import javax.crypto.spec.GCMParameterSpec;
import javax.crypto.spec.IvParameterSpec;
import javax.crypto.spec.SecretKeySpec;
import org.bouncycastle.crypto.generators.HKDFBytesGenerator;
import org.bouncycastle.crypto.params.HKDFParameters;
import org.bouncycastle.crypto.util.DigestFactory;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

class SymmetricPrimitivesTest {
    private static final byte[] HEADER = "header".getBytes(UTF_8);
    private static final byte[] MESSAGE = "pay 100".getBytes(UTF_8);

    private static byte[] counting(int first, int length) {
        byte[] bytes = new byte[length];
        for (int i = 0; i < length; i++) {
            bytes[i] = (byte) (first + i);
        }
        return bytes;
    }

    @Test
    void hkdfGivesTheSha256VectorsOfRfc5869() {
        byte[] secret = Hex.bytes("0b".repeat(22));

        assertThat(Hex.of(Hkdf.extract(DigestAlgorithm.SHA_256, counting(0, 13), secret)
                        .expand(counting(0xf0, 10), 42)))
                .isEqualTo("3cb25f25faacd57a90434f64d0362f2a2d2d0a90cf1a5a4c5db02d56ecc4c5bf34007208d5b887185865");
        assertThat(Hex.of(Hkdf.extract(DigestAlgorithm.SHA_256, counting(0x60, 80), counting(0, 80))
                        .expand(counting(0xb0, 80), 82)))
                .isEqualTo(
                        "b11e398dc80327a1c8e7f78c596a49344f012eda2d4efad8a050cc4c19afa97c59045a99cac7827271cb41c65e59"
                                + "0e09da3275600c2f09b8367793a9aca3db71cc30c58179ec3e87c14c01d5c1f3434f1d87");
        assertThat(Hex.of(Hkdf.extract(DigestAlgorithm.SHA_256, new byte[0], secret)
                        .expand("", 42)))
                .isEqualTo("8da4e775a563c18f715f802a063c5a31b8a11f5c5ee1879ec3454e5f3c738d2d9d201395faa4b61a96c8");
    }

    @ParameterizedTest
    @EnumSource
    void hkdfAgreesWithBouncyCastleUpToItsLimitAndStopsThere(DigestAlgorithm digest) {
        var oracle = new HKDFBytesGenerator(
                switch (digest) {
                    case SHA_256 -> DigestFactory.createSHA256();
                    case SHA_384 -> DigestFactory.createSHA384();
                    case SHA_512 -> DigestFactory.createSHA512();
                    case SHA3_256 -> DigestFactory.createSHA3_256();
                    case SHA3_384 -> DigestFactory.createSHA3_384();
                    case SHA3_512 -> DigestFactory.createSHA3_512();
                });
        oracle.init(new HKDFParameters(MESSAGE, null, HEADER));
        byte[] expected = new byte[255 * digest.newDigest().getDigestLength()];
        oracle.generateBytes(expected, 0, expected.length);
        Hkdf hkdf = Hkdf.extract(digest, new byte[0], MESSAGE);

        assertThat(hkdf.expand(HEADER, 5)).isEqualTo(Arrays.copyOf(expected, 5));
        assertThat(hkdf.expand(HEADER, expected.length)).isEqualTo(expected);
        assertThatIllegalArgumentException().isThrownBy(() -> hkdf.expand(HEADER, expected.length + 1));
    }

    @ParameterizedTest
    @CsvSource({
        "16, 00112233445566778899aabbccddeeff, 1fa68b0a8112b447aef34bd8fb5a7b829d3e862371d2cfe5",
        "32, 00112233445566778899aabbccddeeff, 64e8c3f9ce0f5ba263e9777905818a2a93c8191e7d6e8ae7",
        "32, 00112233445566778899aabbccddeeff000102030405060708090a0b0c0d0e0f,"
                + " 28c9f404c4b810f4cbccb35cfb87f8263f5786e2d80ed326cbc7f0e71a99f43bfb988b9b7a02dd21"
    })
    void keyWrapGivesTheVectorsOfRfc3394AndRefusesAnyChange(int length, String key, String wrapped) throws Exception {
        byte[] wrappingKey = counting(0, length);

        assertThat(Hex.of(KeyWrap.wrap(wrappingKey, Hex.bytes(key)))).isEqualTo(wrapped);
        assertThat(Hex.of(KeyWrap.unwrap(wrappingKey, Hex.bytes(wrapped)))).isEqualTo(key);
        assertEveryChangeIsRefused(Hex.bytes(wrapped), bytes -> () -> KeyWrap.unwrap(wrappingKey, bytes));
    }

    @ParameterizedTest
    @EnumSource
    void nonceOfMessageNIsTheSeedXorN(AeadAlgorithm algorithm) throws Exception {
        byte[] material = counting(0x71, Aead.materialLength(algorithm));
        boolean chacha = algorithm == AeadAlgorithm.CHACHA20_POLY1305;
        var key = new SecretKeySpec(material, 0, algorithm.keyLength(), chacha ? "ChaCha20" : "AES");
        Cipher jdk = Cipher.getInstance(chacha ? "ChaCha20-Poly1305" : "AES/GCM/NoPadding");
        Aead sealer = new Aead(algorithm, material);
        Aead opener = new Aead(algorithm, material);

        for (int n = 0; n < 600; n++) {
            var nonce = ByteBuffer.wrap(Arrays.copyOfRange(material, algorithm.keyLength(), material.length));
            byte[] iv = nonce.putLong(4, nonce.getLong(4) ^ n).array();
            jdk.init(Cipher.ENCRYPT_MODE, key, chacha ? new IvParameterSpec(iv) : new GCMParameterSpec(128, iv));
            jdk.updateAAD(HEADER);
            byte[] expected = jdk.doFinal(MESSAGE);

            assertThat(sealer.seal(HEADER, MESSAGE, 0, MESSAGE.length)).isEqualTo(expected);
            assertThat(opener.open(HEADER, expected, 0, expected.length)).isEqualTo(MESSAGE);
        }
        assertThat(sealer.count()).isEqualTo(600);
    }

    @ParameterizedTest
    @EnumSource
    void aeadRefusesAChangedRepeatedOrRelabelledMessage(AeadAlgorithm algorithm) throws Exception {
        byte[] material = counting(0, Aead.materialLength(algorithm));
        byte[] sealed = new Aead(algorithm, material).seal(HEADER, MESSAGE, 0, MESSAGE.length);
        Aead opener = new Aead(algorithm, material);
        opener.open(HEADER, sealed, 0, sealed.length);

        assertThatThrownBy(() -> opener.open(HEADER, sealed, 0, sealed.length)).isInstanceOf(AEADBadTagException.class);
        assertThatThrownBy(() -> new Aead(algorithm, material).open(MESSAGE, sealed, 0, sealed.length))
                .isInstanceOf(AEADBadTagException.class);
        assertEveryChangeIsRefused(
                sealed, bytes -> () -> new Aead(algorithm, material).open(HEADER, bytes, 0, bytes.length));
    }

    @Test
    void aeadRefusesAKeyWithoutItsSeed() {
        assertThatIllegalArgumentException().isThrownBy(() -> new Aead(AeadAlgorithm.AES_256_GCM, new byte[32]));
    }

    private static void assertEveryChangeIsRefused(byte[] good, Function<byte[], Callable<byte[]>> open) {
        for (int i = 0; i < good.length; i++) {
            byte[] changed = good.clone();
            changed[i] ^= 1;
            assertThatThrownBy(open.apply(changed)::call).isInstanceOf(GeneralSecurityException.class);
            assertThatThrownBy(open.apply(Arrays.copyOf(good, i))::call).isInstanceOf(GeneralSecurityException.class);
        }
    }
}
