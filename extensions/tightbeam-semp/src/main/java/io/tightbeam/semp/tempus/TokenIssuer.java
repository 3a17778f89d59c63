package io.tightbeam.semp.tempus;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static java.util.Objects.requireNonNull;

import io.tightbeam.crypto.CredentialException;
import io.tightbeam.crypto.Identity;
import io.tightbeam.internal.util.Checks;
import io.tightbeam.servlet.Servlet;
import io.tightbeam.servlet.StatusException;
import io.tightbeam.transport.Peer;
import io.tightbeam.transport.Status;
import io.tightbeam.transport.Verdict;
import io.tightbeam.transport.internal.call.PeerTrust;
import java.time.Clock;
import java.time.Duration;
import java.util.function.Supplier;

/**
 * The producer, which signs members' tokens. Replacing its key is a rotation with no overlap: a node that has learned of
 * the new key refuses every token under the old. Immutable and thread-safe.
 */
public final class TokenIssuer {
    static final String SERVLET = "tempus-issuer";

    private static final Duration DEFAULT_LIFETIME = Duration.ofMinutes(5);
    private static final Duration SHORTEST = Duration.ofSeconds(2);
    private static final Duration LONGEST = Duration.ofDays(1);
    private static final int KEY_ID_DIGITS = 32;

    private final Supplier<Identity> key;
    private final Duration lifetime;
    private final Clock clock;

    private record Received(PeerType type, byte[] publicKey, byte[] evidence, Peer peer) implements Attestation.Claim {}

    private TokenIssuer(Supplier<Identity> key, Duration lifetime, Clock clock) {
        if (lifetime.compareTo(SHORTEST) < 0 || lifetime.compareTo(LONGEST) > 0) {
            throw new IllegalArgumentException("lifetime is " + lifetime + " but must be from 2 seconds to a day");
        }
        Ed25519.keyOf(key.get());
        this.key = key;
        this.lifetime = lifetime;
        this.clock = requireNonNull(clock, "clock");
    }

    /**
     * Returns an issuer of five-minute tokens. The supplier is asked for each.
     *
     * @throws CredentialException unless the key is Ed25519
     */
    public static TokenIssuer of(Supplier<Identity> key) {
        return new TokenIssuer(key, DEFAULT_LIFETIME, Clock.systemUTC());
    }

    /** Returns a copy whose tokens last for {@code other}, in whole seconds. */
    public TokenIssuer withLifetime(Duration other) {
        return new TokenIssuer(key, other, clock);
    }

    /** Returns a copy that dates tokens by this clock. */
    public TokenIssuer withClock(Clock other) {
        return new TokenIssuer(key, lifetime, other);
    }

    /** Issues a token with no questions asked. {@code issuer::issue} is thus the source for a node in the same process. */
    public Grant issue(PeerType type, byte[] publicKey) {
        Checks.range("The length of the public key", publicKey.length, Token.KEY_LENGTH, Token.KEY_LENGTH);
        Identity producer = key.get();
        byte[] producerKey = Ed25519.keyOf(producer);
        byte[] keyId = Descriptor.idOf(producerKey).substring(0, KEY_ID_DIGITS).getBytes(US_ASCII);
        return new Grant(Token.sign(producer.signer(), keyId, publicKey, type, clock.instant(), lifetime), producerKey);
    }

    /** Returns the servlet {@code tempus-issuer}, which issues to whom {@code attestation} accepts. Host it on a plain server. */
    public Servlet servlet(Attestation attestation) {
        requireNonNull(attestation, "attestation");
        return Servlet.builder(SERVLET, TokenRequest.class, Grant.class)
                .idempotent()
                .handle((request, exchange) -> {
                    // Behind a gateway, every caller would be attested as that gateway.
                    if (PeerTrust.of(exchange.peer()).isMember()) {
                        throw new StatusException(
                                Status.FORBIDDEN, "The issuer must be on a server of its own, outside the colony");
                    }
                    if (request.publicKey().length != Token.KEY_LENGTH) {
                        throw new StatusException(Status.INVALID, "An Ed25519 key has 32 bytes");
                    }
                    Verdict verdict = attestation.verify(new Received(
                            request.type(), request.publicKey().clone(), request.evidence(), exchange.peer()));
                    if (!verdict.isAccepted()) {
                        throw new StatusException(verdict.status(), verdict.reason());
                    }
                    return issue(request.type(), request.publicKey());
                });
    }
}
