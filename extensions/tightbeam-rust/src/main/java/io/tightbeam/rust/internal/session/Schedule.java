package io.tightbeam.rust.internal.session;

import static io.tightbeam.rust.internal.cms.Primitives.ascii;
import static io.tightbeam.rust.internal.cms.Primitives.join;

import io.tightbeam.der.DerReader;
import io.tightbeam.frame.internal.Attribute;
import io.tightbeam.rust.internal.cms.Ids;
import io.tightbeam.rust.internal.cms.KekRecipient;
import io.tightbeam.rust.internal.cms.Primitives;
import io.tightbeam.transport.HandshakeException;
import java.security.GeneralSecurityException;
import java.security.MessageDigest;
import java.util.List;
import javax.crypto.Mac;
import javax.crypto.spec.SecretKeySpec;

/** Everything that is derived from a handshake's first two messages. */
final class Schedule {
    private static final String HMAC = "HmacSHA3-256";

    final byte[] transcript;
    private final byte[] salt;
    private final byte[] secret;

    Schedule(byte[] transcript, byte[] keyMaterial, byte[] salt) {
        this.transcript = transcript;
        this.salt = salt;
        this.secret = Primitives.hkdf(keyMaterial, salt, ascii("tb/session/kdf/v1"));
    }

    byte[] serverConfirmation(byte[] signature) throws GeneralSecurityException {
        return mac("tb/handshake/finished/server/mac/v1", join(transcript, signature));
    }

    byte[] clientConfirmation() throws GeneralSecurityException {
        return mac("tb/handshake/finished/client/mac/v1", transcript);
    }

    KekRecipient closing() {
        return new KekRecipient(
                join(ascii("tb/handshake/closing/kekid/v1"), transcript), key("tb/session/kdf/closing/v1"));
    }

    KekRecipient records(boolean fromServer) {
        return Records.direction(fromServer, key(fromServer ? "tb/session/kdf/s2c/v1" : "tb/session/kdf/c2s/v1"));
    }

    /** Returns the attribute by which an end shows that it has the same keys. */
    static Attribute confirmation(byte[] mac) {
        return Attribute.of(Ids.CONFIRMATION, out -> out.writeOctets(mac));
    }

    static void checkConfirmation(List<Attribute> attributes, byte[] expected) {
        byte[] stated = Attribute.find(attributes, Ids.CONFIRMATION);
        if (stated == null || !MessageDigest.isEqual(new DerReader(stated).readOctets(), expected)) {
            throw new HandshakeException(
                    HandshakeException.Failure.DECRYPTION_FAILED, "The peer did not derive the same keys");
        }
    }

    private byte[] key(String label) {
        return Primitives.hkdf(secret, salt, ascii(label));
    }

    private byte[] mac(String label, byte[] data) throws GeneralSecurityException {
        Mac mac = Mac.getInstance(HMAC);
        mac.init(new SecretKeySpec(key(label), HMAC));
        return mac.doFinal(data);
    }
}
