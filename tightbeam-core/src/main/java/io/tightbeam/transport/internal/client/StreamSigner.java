package io.tightbeam.transport.internal.client;

import static java.util.Objects.requireNonNull;

import io.tightbeam.crypto.Identity;
import io.tightbeam.crypto.internal.Certificates;
import io.tightbeam.frame.FrameBuilder;
import java.security.cert.X509Certificate;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Keeps a stream to one signer. It follows a renewal, but keeps its key if a reload makes the client another party. */
final class StreamSigner {
    private final ClientKeys keys;
    private volatile @Nullable Identity first;
    private volatile @Nullable Identity signer;

    StreamSigner(ClientKeys keys) {
        this.keys = keys;
    }

    /** Returns a builder that signs as the stream's signer. */
    FrameBuilder frame() {
        Identity current = keys.security().identity().orElseThrow();
        Identity opener = Objects.requireNonNullElse(first, current);
        first = opener;
        if (opener.equals(current) || isSameParty(opener.certificate(), current.certificate())) {
            signer = current;
        }
        return keys.frame().sign(requireNonNull(signer));
    }

    private static boolean isSameParty(X509Certificate before, X509Certificate now) {
        return before.getPublicKey().equals(now.getPublicKey()) || Certificates.isPlainRenewal(before, now);
    }
}
