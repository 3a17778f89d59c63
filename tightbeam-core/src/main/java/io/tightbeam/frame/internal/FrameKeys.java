package io.tightbeam.frame.internal;

import io.tightbeam.crypto.Security;
import io.tightbeam.frame.Frame;
import org.jspecify.annotations.Nullable;

/** The keys at a builder's disposal, which it uses only if asked to or if the message's type demands it. */
public interface FrameKeys {
    Security security();

    /** Returns whom to encrypt for, if anyone is known. */
    default @Nullable EncryptionKey encryptionKey() {
        return null;
    }

    /** Returns the servlet that is called or that answers, if it is known. */
    default @Nullable String servletName() {
        return null;
    }

    /** Returns the request being answered, if this is a reply. */
    default @Nullable Frame request() {
        return null;
    }

    /** Returns whether the request being answered showed that its sender reads the strict forms. */
    default boolean peerReadsStrict() {
        return false;
    }

    /** Returns these keys with another security. What a frame is for, and for whom, stays the same. */
    default FrameKeys with(Security other) {
        FrameKeys base = this;
        return new FrameKeys() {
            @Override
            public Security security() {
                return other;
            }

            @Override
            public @Nullable EncryptionKey encryptionKey() {
                return base.encryptionKey();
            }

            @Override
            public @Nullable String servletName() {
                return base.servletName();
            }

            @Override
            public @Nullable Frame request() {
                return base.request();
            }

            @Override
            public boolean peerReadsStrict() {
                return base.peerReadsStrict();
            }
        };
    }
}
