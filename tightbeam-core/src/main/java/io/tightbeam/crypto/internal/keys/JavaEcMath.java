package io.tightbeam.crypto.internal.keys;

import java.math.BigInteger;
import org.bouncycastle.crypto.digests.SHA256Digest;
import org.bouncycastle.crypto.digests.SHA384Digest;
import org.bouncycastle.crypto.params.ECDomainParameters;
import org.bouncycastle.crypto.params.ECPrivateKeyParameters;
import org.bouncycastle.crypto.params.ECPublicKeyParameters;
import org.bouncycastle.crypto.signers.ECDSASigner;
import org.bouncycastle.crypto.signers.HMacDSAKCalculator;
import org.bouncycastle.math.ec.ECPoint;
import org.bouncycastle.math.ec.FixedPointCombMultiplier;

/** A curve on BouncyCastle. */
record JavaEcMath(ECDomainParameters domain) implements EcMath {
    @Override
    public byte[] checked(byte[] point) {
        return decode(point).getEncoded(false);
    }

    @Override
    public byte[] multiplyBase(BigInteger scalar) {
        return new FixedPointCombMultiplier().multiply(domain.getG(), scalar).getEncoded(false);
    }

    @Override
    public byte[] multiply(byte[] point, BigInteger scalar) {
        return decode(point).multiply(scalar).getEncoded(false);
    }

    @Override
    public BigInteger[] sign(byte[] hash, BigInteger scalar) {
        BigInteger order = domain.getN();
        ECDSASigner signer = new ECDSASigner(
                new HMacDSAKCalculator(order.bitLength() > 256 ? new SHA384Digest() : new SHA256Digest()));
        signer.init(true, new ECPrivateKeyParameters(scalar, domain));
        BigInteger[] signature = signer.generateSignature(hash);
        signature[1] = signature[1].min(order.subtract(signature[1]));
        return signature;
    }

    @Override
    public Verifier verifier(byte[] point) {
        ECPublicKeyParameters key = new ECPublicKeyParameters(decode(point), domain);
        return (hash, r, s) -> {
            ECDSASigner signer = new ECDSASigner();
            signer.init(false, key);
            return signer.verifySignature(hash, r, s);
        };
    }

    private ECPoint decode(byte[] point) {
        return domain.validatePublicPoint(domain.getCurve().decodePoint(point));
    }
}
