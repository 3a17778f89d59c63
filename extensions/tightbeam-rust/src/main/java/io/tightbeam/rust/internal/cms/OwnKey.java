package io.tightbeam.rust.internal.cms;

import io.tightbeam.crypto.Decrypter;
import io.tightbeam.crypto.Identity;
import io.tightbeam.crypto.Security;
import io.tightbeam.crypto.internal.Certificates;
import io.tightbeam.crypto.internal.Keyring;
import java.security.GeneralSecurityException;
import org.jspecify.annotations.Nullable;

/** A content key recovered with one of this end's private keys. */
public final class OwnKey {
    private OwnKey() {}

    /** Returns the content key in a KEMRecipientInfo, or null if it is for a key that {@code keys} lacks. */
    public static byte @Nullable [] unwrap(byte[] info, String label, Security keys) throws GeneralSecurityException {
        for (Identity identity : Keyring.of(keys).decryptingIdentities()) {
            KemRecipient agreement =
                    new KemRecipient(identity.keyAgreementChain().get(0), label);
            if (agreement.isNamedBy(info)) {
                return agreement.unwrap(info, identity.decrypter().orElseThrow());
            }
            // A signature here cannot name a second certificate, so a confidential reply comes to the signer's own.
            KemRecipient signing = new KemRecipient(identity.certificate(), label);
            if (identity.signer() instanceof Decrypter decrypter
                    && Certificates.isRecipient(identity.certificate())
                    && signing.isNamedBy(info)) {
                return signing.unwrap(info, decrypter);
            }
        }
        return null;
    }
}
