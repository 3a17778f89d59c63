package io.tightbeam.rust.internal.cms;

import java.security.GeneralSecurityException;

/** Someone for whom a content key can be wrapped. */
public sealed interface Recipient permits KekRecipient, KemRecipient {
    /** Returns the RecipientInfo that carries {@code key}. */
    byte[] wrap(byte[] key, Fresh fresh) throws GeneralSecurityException;
}
