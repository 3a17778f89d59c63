package io.tightbeam.crypto.internal.keys;

import java.math.BigInteger;

/** The operations of one prime-order curve. Points are uncompressed SEC 1, and scalars lie in 1 to n-1. */
interface EcMath {
    /** Verifies signatures under one key. */
    interface Verifier {
        boolean verify(byte[] hash, BigInteger r, BigInteger s);
    }

    /** Returns the point uncompressed, or throws {@link IllegalArgumentException} unless it is on the curve. */
    byte[] checked(byte[] point);

    byte[] multiplyBase(BigInteger scalar);

    byte[] multiply(byte[] point, BigInteger scalar);

    /** Returns r and s, with the nonce of RFC 6979 and the lower of the two values of s. */
    BigInteger[] sign(byte[] hash, BigInteger scalar);

    Verifier verifier(byte[] point);
}
