package io.tightbeam.frame;

import io.tightbeam.crypto.CredentialException;
import io.tightbeam.crypto.Identity;
import io.tightbeam.crypto.Profile;
import io.tightbeam.crypto.Security;
import io.tightbeam.crypto.internal.OwnOids;
import io.tightbeam.der.DerWriter;
import io.tightbeam.der.Tags;
import io.tightbeam.frame.internal.Attribute;
import io.tightbeam.frame.internal.Control;
import io.tightbeam.frame.internal.EncryptionKey;
import io.tightbeam.frame.internal.FrameKeys;
import io.tightbeam.frame.internal.Purpose;
import io.tightbeam.frame.internal.body.Demands;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A builder's choices about signing and encryption, and how they meet a message type's demands. */
final class Sealing {
    private static final Attribute SIGN_ANSWER = new Attribute(OwnOids.SIGN_ANSWER, List.of(new byte[] {Tags.NULL, 0}));

    @Nullable
    Profile profile;

    boolean sign;

    @Nullable
    Identity identity;

    boolean encrypt;

    @Nullable
    EncryptionKey key;

    @Nullable
    String servlet;

    @Nullable
    Frame request;

    boolean confidentialReply;

    @Nullable
    Control control;

    /**
     * What one frame gets.
     *
     * @param identity null if it is not signed
     * @param key null if it is not encrypted
     * @param coverMetadata whether the cipher must cover all the metadata, because no signature does
     * @param attributes further signed attributes
     */
    record Plan(
            Profile profile,
            @Nullable Identity identity,
            @Nullable EncryptionKey key,
            Purpose purpose,
            boolean coverMetadata,
            List<Attribute> attributes) {}

    Plan plan(@Nullable FrameKeys keys, Demands demands, String typeName) {
        Security security = keys != null ? keys.security() : Security.none();
        Identity signer = null;
        if (sign || demands.nonRepudiable()) {
            signer = identity != null ? identity : security.identity().orElse(null);
            if (signer == null) {
                throw new CredentialException(
                        typeName + " is to be signed, but there is no identity", "call sign(identity)");
            }
        }
        EncryptionKey lock = null;
        if (encrypt || demands.confidential()) {
            lock = key != null || keys == null ? key : keys.encryptionKey();
            if (lock == null) {
                throw new CredentialException(
                        typeName + " is to be encrypted, but there is no key", "call encryptTo or encryptWith");
            }
        }
        Profile chosen = chooseProfile(demands.profile(security), keys, signer, typeName);
        Purpose purpose = signer == null && lock == null ? Purpose.NONE : purpose(keys, chosen);
        boolean strictForms = security.sendsStrict() || (keys != null && keys.peerReadsStrict());
        List<Attribute> attributes = new ArrayList<>(2);
        if (control != null) {
            attributes.add(control.toAttribute());
        }
        if (security.isStrict() && purpose.request() == null) {
            attributes.add(SIGN_ANSWER);
        }
        return new Plan(chosen, signer, lock, purpose, strictForms && signer == null, attributes);
    }

    private Profile chooseProfile(
            @Nullable Profile bound, @Nullable FrameKeys keys, @Nullable Identity signer, String typeName) {
        if (bound != null) {
            if ((profile != null && !profile.algorithms().equals(bound.algorithms()))
                    || (signer != null && signer.algorithm() != bound.signature())) {
                throw new CredentialException(
                        typeName + " demands profile '" + bound + "'",
                        "use that profile and a key of " + bound.signature());
            }
            return bound;
        }
        if (profile != null) {
            return profile;
        }
        if (keys != null) {
            return keys.security().profile();
        }
        return Profile.builtIn().stream()
                .filter(each -> signer != null && each.signature() == signer.algorithm())
                .findFirst()
                .orElse(Profile.DEFAULT);
    }

    private Purpose purpose(@Nullable FrameKeys keys, Profile chosen) {
        Frame answered = request != null || keys == null ? request : keys.request();
        byte[] digest = null;
        if (answered != null) {
            DerWriter out = new DerWriter(96);
            answered.digest(chosen.digest()).write(out);
            digest = out.toByteArray();
        }
        return new Purpose(servlet != null || keys == null ? servlet : keys.servletName(), digest);
    }

    /** Returns the salt for message integrity: that from the content key, then the application's. */
    static byte @Nullable [] joinSalts(byte @Nullable [] derived, byte @Nullable [] given) {
        if (derived == null || given == null) {
            return derived != null ? derived : given;
        }
        return ByteBuffer.allocate(derived.length + given.length)
                .put(derived)
                .put(given)
                .array();
    }
}
