package io.tightbeam.semp.tempus;

import io.tightbeam.transport.Client;
import io.tightbeam.transport.ServletRef;
import java.util.function.UnaryOperator;

/** Where a node gets its tokens. It takes the producer's key from the same answer, so the source must be authentic. */
@FunctionalInterface
public interface TokenSource {
    /**
     * Returns a new token for the 32 bytes of an Ed25519 key. Called on a thread of the node's own, one call at a time;
     * it may block for a bounded time. After a throw the node tries again.
     */
    Grant fetch(PeerType type, byte[] publicKey) throws Exception;

    /** Returns a source that asks the {@linkplain TokenIssuer#servlet issuer's servlet}, with no evidence. */
    static TokenSource of(Client issuer) {
        return of(issuer, publicKey -> new byte[0]);
    }

    /** Returns such a source that sends what {@code evidence} makes of the node's public key, for the {@link Attestation}. */
    static TokenSource of(Client issuer, UnaryOperator<byte[]> evidence) {
        ServletRef<TokenRequest, Grant> servlet = issuer.servlet(TokenIssuer.SERVLET, TokenRequest.class, Grant.class)
                .idempotent();
        return (type, publicKey) -> servlet.call(new TokenRequest(type, publicKey, evidence.apply(publicKey)));
    }
}
