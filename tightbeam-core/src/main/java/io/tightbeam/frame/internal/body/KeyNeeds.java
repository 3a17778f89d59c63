package io.tightbeam.frame.internal.body;

import io.tightbeam.crypto.CredentialException;
import io.tightbeam.crypto.Identity;
import io.tightbeam.crypto.Profile;
import io.tightbeam.crypto.Security;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Checks, before any call is made, that an end holds the keys its message types will demand. */
public final class KeyNeeds {
    private static final Logger LOG = LoggerFactory.getLogger(Security.class);

    private KeyNeeds() {}

    /** Throws unless frames of {@code type} can be signed as it demands. The caller checks the key to encrypt to. */
    public static void toSend(@Nullable MessageType<?> type, Security security, String who) {
        if (type == null) {
            return;
        }
        checkCompression(type, who, "sends");
        Profile profile = type.demands().profile(security);
        if (!type.demands().nonRepudiable()) {
            return;
        }
        Identity identity = security.identity()
                .orElseThrow(() -> lacks(who, type, "sends", "a signature", "give it an identity to sign with"));
        if (profile != null && profile.signature() != identity.algorithm()) {
            throw lacks(who, type, "sends", "profile '" + profile + "'", "give it a key of " + profile.signature());
        }
    }

    /** Throws unless frames of {@code type} can be opened. */
    public static void toReceive(@Nullable MessageType<?> type, Security security, String who) {
        if (type == null) {
            return;
        }
        checkCompression(type, who, "receives");
        type.demands().profile(security);
        if (type.demands().nonRepudiable() && security.signerTrustStore().isEmpty()) {
            throw lacks(who, type, "receives", "a signature", "give it a trust store that says who may sign");
        }
        if (type.demands().confidential()
                && security.decryptingIdentities().isEmpty()
                && security.sharedKeys().isEmpty()) {
            throw lacks(
                    who,
                    type,
                    "receives",
                    "encryption",
                    "give it an identity that can decrypt (a curve key whose keyUsage allows keyAgreement, or a"
                            + " key-agreement pair), or a shared key");
        }
    }

    /** Says so if an end is set to be strict in a dialect that has no strict forms. */
    public static void warnIfNeverStrict(Security security, String dialect, boolean hasStrictForms, String who) {
        if (security.sendsStrict() && !hasStrictForms) {
            LOG.warn(
                    "{} is set to be strict, but dialect '{}' has no strict forms, so a relay can still alter its calls",
                    who,
                    dialect);
        }
    }

    public static CredentialException lacks(String who, MessageType<?> type, String verb, String demand, String fix) {
        return new CredentialException(who + " " + verb + " " + type.name() + ", which demands " + demand, fix);
    }

    private static void checkCompression(MessageType<?> type, String who, String verb) {
        if (type.demands().compressed()) {
            ZstdLibrary.require(who + " " + verb + " " + type.name() + ", which demands compression");
        }
    }
}
