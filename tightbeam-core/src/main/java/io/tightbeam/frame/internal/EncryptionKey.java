package io.tightbeam.frame.internal;

import io.tightbeam.crypto.SharedKey;
import java.security.cert.X509Certificate;

/** Whom a frame is encrypted for. */
public sealed interface EncryptionKey {
    record Recipient(X509Certificate certificate) implements EncryptionKey {}

    record Shared(SharedKey key) implements EncryptionKey {}
}
