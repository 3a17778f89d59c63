package io.tightbeam.semp.trust;

import io.tightbeam.internal.util.Checks;
import io.tightbeam.semp.internal.etf.EtfWriter;
import io.tightbeam.semp.internal.net.Fault;
import io.tightbeam.semp.internal.net.Fields;
import io.tightbeam.semp.internal.net.Refusal;
import io.tightbeam.semp.internal.net.Tally;
import io.tightbeam.semp.internal.net.Wire;
import io.tightbeam.transport.Deadline;
import java.security.cert.X509Certificate;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.LongAdder;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/** A server's side of one connection: admission, the token, one request and perhaps its result. */
final class Conversation {
    private static final Set<Fault> SUSPICIOUS = Set.of(
            Fault.PROTOCOL_ERROR,
            Fault.PAYLOAD_TOO_LARGE,
            Fault.FORBIDDEN_MFA,
            Fault.PERMISSION_DENIED,
            Fault.USER_CODE_ERROR,
            Fault.FIRST_FRAME_TIMEOUT,
            Fault.CALL_TIMEOUT);

    /** What all of a server's connections share. */
    record Shared(
            TrustTls tls,
            TrustPolicy policy,
            Tokens tokens,
            Map<Mfa, Functions.Body> functions,
            Runner runner,
            Duration handshakeTimeout,
            Duration firstFrameTimeout,
            UnaryOperator<Duration> firstFrameWait,
            Duration callTimeout,
            Tally tally,
            LongAdder served) {}

    private final Shared server;
    private final Wire wire;
    private List<X509Certificate> chain = List.of();
    private Allowlist.@Nullable Entry admitted;
    private boolean issued;
    private boolean requested;

    Conversation(Shared server, Wire wire) {
        this.server = server;
        this.wire = wire;
    }

    /** Completes, never exceptionally, when the connection may be closed. */
    CompletableFuture<?> run() {
        return wire.secure(server.tls()::server, server.handshakeTimeout())
                .thenCompose(tls -> {
                    chain = tls.chain();
                    admit();
                    return wire.readUnlessSilent(
                            Request.MAX_TOKEN_FRAME, server.firstFrameWait().apply(server.firstFrameTimeout()));
                })
                .thenCompose(first -> first.isPresent() ? checkToken(first.get()) : issueToken())
                .thenCompose(done -> wire.read(Request.MAX_FRAME, server.callTimeout()))
                .thenCompose(message -> serve(requestIn(message)))
                .handle((done, failure) -> failure == null || refuse(Refusal.of(failure)));
    }

    /** Asked at each step, since the allowlist may change and another connection may earn a quarantine meanwhile. */
    private Allowlist.Entry admit() {
        admitted = server.policy().admit(chain.get(0));
        return admitted;
    }

    private CompletableFuture<Object> checkToken(Fields message) {
        byte[] token = message.expect("token_present").bytes("token", 0, Request.MAX_TOKEN_FRAME);
        if (!server.tokens().isValid(admit().fingerprint(), token)) {
            throw Fault.TOKEN_INVALID.because("the token has expired, or is not the one issued to this certificate");
        }
        return CompletableFuture.completedFuture(true);
    }

    private CompletableFuture<Object> issueToken() {
        issued = true;
        return wire.write(
                        Fields.message("token_issue")
                                .with("token", server.tokens().issue(admit().fingerprint())),
                        server.callTimeout())
                .thenApply(done -> true);
    }

    /** One pause of a client, or of the network, makes the tokens of all its calls late, which must not quarantine it. */
    private Request requestIn(Fields message) {
        if (issued && message.is("token_present")) {
            throw Fault.TOKEN_INVALID.because("the token came after a new one had been issued");
        }
        return Request.read(message);
    }

    private CompletableFuture<Object> serve(Request request) {
        requested = true;
        Allowlist.Entry peer = admit();
        Functions.Body function = find(request.mfa(), peer);
        // The sender of a cast does not wait, so its patience is no limit.
        Deadline deadline = Deadline.after(request.timeout()
                .filter(wait -> !request.cast() && wait.compareTo(server.callTimeout()) < 0)
                .orElse(server.callTimeout()));
        return server.runner()
                .run(request.mfa(), deadline, () -> {
                    Object value = function.run(request.arguments(), new TrustPeer(wire.remote(), chain), deadline);
                    return request.cast() ? new byte[0] : result(value);
                })
                .thenCompose(result -> {
                    server.policy().lower(peer);
                    server.served().increment();
                    return request.cast()
                            ? CompletableFuture.completedFuture(true)
                            : wire.write(result, server.callTimeout()).thenApply(done -> true);
                });
    }

    private Functions.Body find(Mfa mfa, Allowlist.Entry peer) {
        if (Forbidden.covers(mfa)) {
            throw Fault.FORBIDDEN_MFA.because(mfa + " is forbidden to all");
        }
        if (!peer.permissions().permit(mfa)) {
            throw Fault.PERMISSION_DENIED.because(mfa + " is not among its permissions");
        }
        Functions.Body function = server.functions().get(mfa);
        if (function == null) {
            throw Fault.PERMISSION_DENIED.because(mfa + " is not registered");
        }
        return function;
    }

    private static byte[] result(@Nullable Object value) {
        byte[] frame =
                EtfWriter.write(Fields.message("result").with("value", value).term());
        Checks.range("The size of the result", frame.length, 0, Request.MAX_FRAME);
        return frame;
    }

    private boolean refuse(Refusal given) {
        Refusal refusal = given.fault() != Fault.TIMEOUT
                ? given
                : (requested
                        ? Fault.CALL_TIMEOUT.because("the result was not read in time")
                        : Fault.FIRST_FRAME_TIMEOUT.because("the token or the request did not come in time"));
        Allowlist.Entry peer = admitted;
        if (peer != null && SUSPICIOUS.contains(refusal.fault())) {
            server.policy().raise(peer);
        }
        server.tally().record(peer == null ? wire.toString() : peer.name() + " at " + wire, refusal);
        return false;
    }
}
