package io.tightbeam.crypto.internal.keys;

import fr.acinq.secp256k1.Secp256k1;
import java.math.BigInteger;
import java.nio.ByteBuffer;
import java.util.Arrays;
import org.bouncycastle.util.BigIntegers;

/** secp256k1 on libsecp256k1, which gives the same bytes as {@link JavaEcMath} several times faster. */
final class NativeEcMath implements EcMath {
    private static final int SIZE = 32;

    private final Secp256k1 library = Secp256k1.get();

    @Override
    public byte[] checked(byte[] point) {
        try {
            return library.pubkeyParse(point);
        } catch (Exception e) {
            throw notOnCurve(e);
        }
    }

    @Override
    public byte[] multiplyBase(BigInteger scalar) {
        return library.pubkeyCreate(bytes(scalar));
    }

    @Override
    public byte[] multiply(byte[] point, BigInteger scalar) {
        try {
            return library.pubKeyTweakMul(point, bytes(scalar));
        } catch (Exception e) {
            throw notOnCurve(e);
        }
    }

    @Override
    public BigInteger[] sign(byte[] hash, BigInteger scalar) {
        byte[] compact = library.sign(Arrays.copyOf(hash, SIZE), bytes(scalar), null);
        return new BigInteger[] {new BigInteger(1, compact, 0, SIZE), new BigInteger(1, compact, SIZE, SIZE)};
    }

    @Override
    public Verifier verifier(byte[] point) {
        return (hash, r, s) -> {
            byte[] compact =
                    ByteBuffer.allocate(2 * SIZE).put(bytes(r)).put(bytes(s)).array();
            return library.verify(compact, Arrays.copyOf(hash, SIZE), point);
        };
    }

    private static byte[] bytes(BigInteger scalar) {
        return BigIntegers.asUnsignedByteArray(SIZE, scalar);
    }

    /** The library's failures are Kotlin's, which Java may see as checked or not. */
    private static IllegalArgumentException notOnCurve(Exception cause) {
        return new IllegalArgumentException("Not a point of secp256k1", cause);
    }
}
