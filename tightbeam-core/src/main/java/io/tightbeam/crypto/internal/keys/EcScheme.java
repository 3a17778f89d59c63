package io.tightbeam.crypto.internal.keys;

import io.tightbeam.crypto.DigestAlgorithm;
import io.tightbeam.crypto.KeyAlgorithm;
import io.tightbeam.crypto.internal.Entropy;
import io.tightbeam.der.DerException;
import io.tightbeam.der.DerReader;
import io.tightbeam.der.DerWriter;
import io.tightbeam.der.Tags;
import java.math.BigInteger;
import java.security.InvalidKeyException;
import java.util.Arrays;
import org.bouncycastle.asn1.ASN1ObjectIdentifier;
import org.bouncycastle.crypto.ec.CustomNamedCurves;
import org.bouncycastle.crypto.params.AsymmetricKeyParameter;
import org.bouncycastle.crypto.params.ECNamedDomainParameters;
import org.bouncycastle.crypto.params.ECPrivateKeyParameters;
import org.bouncycastle.util.BigIntegers;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/** ECDSA and ECDH on one curve. */
final class EcScheme implements Scheme {
    static final EcScheme SECP256K1 = new EcScheme(KeyAlgorithm.SECP256K1, loadNative());
    static final EcScheme P_256 = new EcScheme(KeyAlgorithm.P_256, null);
    static final EcScheme P_384 = new EcScheme(KeyAlgorithm.P_384, null);

    private static final byte UNCOMPRESSED = 4;

    private final KeyAlgorithm algorithm;
    private final ECNamedDomainParameters domain;
    private final BigInteger order;
    final EcMath math;

    EcScheme(KeyAlgorithm algorithm, @Nullable EcMath faster) {
        ASN1ObjectIdentifier oid = new ASN1ObjectIdentifier(algorithm.oid().toString());
        this.algorithm = algorithm;
        this.domain = new ECNamedDomainParameters(oid, CustomNamedCurves.getByOID(oid));
        this.order = domain.getN();
        this.math = faster != null ? faster : new JavaEcMath(domain);
    }

    static boolean covers(KeyAlgorithm algorithm) {
        return algorithm.canSign() && algorithm.canDecrypt();
    }

    private static @Nullable EcMath loadNative() {
        try {
            return new NativeEcMath();
        } catch (NoClassDefFoundError absent) {
            LoggerFactory.getLogger(EcScheme.class)
                    .debug("secp256k1 runs without its native library: {}", absent.toString());
            return null;
        } catch (LinkageError | RuntimeException e) {
            LoggerFactory.getLogger(EcScheme.class)
                    .info("secp256k1 runs in Java, which is slower, since its native library did not load. That needs"
                            + " Linux, and a java.io.tmpdir that is writable and not mounted noexec");
            return null;
        }
    }

    @Override
    public ParsedPrivateKey generate() {
        return new Private(randomScalar(), false);
    }

    @Override
    public ParsedPublicKey readPublic(byte[] raw) {
        if (raw[0] < 2 || raw[0] > UNCOMPRESSED) {
            throw new IllegalArgumentException("Neither a compressed nor an uncompressed point");
        }
        return new Public(math.checked(raw));
    }

    @Override
    public ParsedPrivateKey readPrivate(AsymmetricKeyParameter key) {
        ECPrivateKeyParameters parameters = (ECPrivateKeyParameters) key;
        if (!parameters.getParameters().getN().equals(order)) {
            throw new IllegalArgumentException("Another curve");
        }
        return new Private(parameters.getD(), true);
    }

    private BigInteger randomScalar() {
        return BigIntegers.createRandomInRange(BigInteger.ONE, order.subtract(BigInteger.ONE), Entropy.RANDOM);
    }

    static byte[] encodeSignature(BigInteger r, BigInteger s) {
        DerWriter out = new DerWriter(112);
        int sequence = out.begin(Tags.SEQUENCE);
        return out.writeBigInteger(r).writeBigInteger(s).end(sequence).toByteArray();
    }

    /** Returns r and the lower of the two values of s that are valid, or null if the signature is malformed. */
    private BigInteger @Nullable [] decodeSignature(byte[] signature) {
        try {
            DerReader in = new DerReader(signature);
            int outer = in.enter(Tags.SEQUENCE);
            BigInteger r = in.readBigInteger();
            BigInteger s = in.readBigInteger();
            in.exit(outer);
            in.expectEnd();
            boolean inRange = r.signum() > 0 && s.signum() > 0 && r.max(s).compareTo(order) < 0;
            return inRange ? new BigInteger[] {r, s.min(order.subtract(s))} : null;
        } catch (DerException e) {
            return null;
        }
    }

    private final class Public extends ParsedPublicKey {
        private volatile EcMath.@Nullable Verifier verifier;

        Public(byte[] point) {
            super(algorithm, point);
        }

        @Override
        public byte[] canonical(byte[] signature) {
            BigInteger[] pair = decodeSignature(signature);
            return pair == null ? signature : encodeSignature(pair[0], pair[1]);
        }

        @Override
        public boolean verify(byte[] message, DigestAlgorithm digest, byte[] signature) {
            BigInteger[] pair = decodeSignature(signature);
            if (pair == null) {
                return false;
            }
            EcMath.Verifier known = verifier;
            if (known == null) {
                known = math.verifier(raw());
                verifier = known;
            }
            return known.verify(digest.digest(message), pair[0], pair[1]);
        }
    }

    private final class Private extends ParsedPrivateKey {
        private final BigInteger scalar;
        private final boolean longTerm;

        Private(BigInteger scalar, boolean longTerm) {
            super(new Public(math.multiplyBase(scalar)));
            this.scalar = scalar;
            this.longTerm = longTerm;
        }

        @Override
        AsymmetricKeyParameter parameters() {
            return new ECPrivateKeyParameters(scalar, domain);
        }

        @Override
        public byte[] sign(byte[] message, DigestAlgorithm digest) {
            BigInteger[] signature = math.sign(digest.digest(message), scalar);
            return encodeSignature(signature[0], signature[1]);
        }

        @Override
        public byte[] sharedSecret(byte[] share) throws InvalidKeyException {
            if (share.length != publicKey().raw().length || share[0] != UNCOMPRESSED) {
                throw new InvalidKeyException("Not an uncompressed point of " + algorithm);
            }
            try {
                byte[] point = longTerm ? blindedProduct(share) : math.multiply(share, scalar);
                return Arrays.copyOfRange(point, 1, 1 + point.length / 2);
            } catch (IllegalArgumentException e) {
                throw new InvalidKeyException("Not a point of " + algorithm, e);
            }
        }

        /**
         * Neither library multiplies an arbitrary point in constant time, and strangers choose the points for a key that
         * lasts. Splitting the scalar into two random factors leaves the timing nothing to average over.
         */
        private byte[] blindedProduct(byte[] point) {
            BigInteger factor = randomScalar();
            BigInteger rest =
                    scalar.multiply(BigIntegers.modOddInverse(order, factor)).mod(order);
            return math.multiply(math.multiply(point, factor), rest);
        }
    }
}
