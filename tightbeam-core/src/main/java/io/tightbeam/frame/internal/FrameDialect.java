package io.tightbeam.frame.internal;

import io.tightbeam.crypto.DigestAlgorithm;
import io.tightbeam.der.Oid;
import io.tightbeam.der.internal.Slice;
import io.tightbeam.frame.Compression;
import io.tightbeam.frame.FrameException;
import io.tightbeam.frame.Priority;
import org.jspecify.annotations.Nullable;

/** The choices about frames on which wire dialects differ. Implementations are found by {@link Dialects}. */
public interface FrameDialect extends Dialects.Named {
    FrameDialect STANDARD = new StandardFrameDialect();

    static FrameDialect named(String name) {
        return Dialects.find(FrameDialect.class, STANDARD, name);
    }

    int priorityCode(Priority priority);

    /** Returns the priority that {@code code} stands for, or null if there is none. */
    @Nullable
    Priority priority(int code);

    /** Returns the identifier to write, or throws if peers of this dialect cannot read that compression. */
    Oid compressionOid(Compression compression);

    /** Returns the message integrity value of {@code message}. */
    byte[] messageDigest(DigestAlgorithm algorithm, byte @Nullable [] salt, Slice message);

    FrameCipher cipher();

    /** Returns whether signatures and encryption say what a frame is for, and signatures carry their chain. */
    boolean bindsPurpose();

    /** Throws {@link FrameException} if peers of this dialect refuse such a signature even where it holds. */
    void checkSignature(SignerInfo info);
}
