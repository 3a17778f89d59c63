package io.tightbeam.colony.internal;

import io.tightbeam.crypto.Identity;
import io.tightbeam.crypto.Security;
import io.tightbeam.crypto.internal.Certificates;
import io.tightbeam.transport.internal.call.CallChannel;
import io.tightbeam.transport.internal.call.OutboundCall;
import java.security.cert.X509Certificate;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/**
 * A channel that reconnects once this member's certificate has another name or CA. The other end takes signed
 * messages only from the party that made the connection, and a colony's connections never fall idle.
 */
final class MemberChannel implements CallChannel {
    private final CallChannel channel;
    private final Security security;
    private volatile @Nullable X509Certificate presented;

    MemberChannel(CallChannel channel, Security security) {
        this.channel = channel;
        this.security = security;
        this.presented = certificate();
    }

    private @Nullable X509Certificate certificate() {
        return security.identity().map(Identity::certificate).orElse(null);
    }

    @Override
    public void send(OutboundCall call) {
        if (!Objects.equals(presented, certificate())) {
            follow();
        }
        channel.send(call);
    }

    private synchronized void follow() {
        X509Certificate before = presented;
        X509Certificate now = certificate();
        if (before == null || now == null || !Certificates.isPlainRenewal(before, now)) {
            channel.reconnect();
        }
        presented = now;
    }

    @Override
    public void reconnect() {
        channel.reconnect();
    }

    @Override
    public int connections() {
        return channel.connections();
    }

    @Override
    public Optional<String> lastFailure() {
        return channel.lastFailure();
    }

    @Override
    public CompletableFuture<@Nullable Void> drain() {
        return channel.drain();
    }

    @Override
    public CompletableFuture<@Nullable Void> close() {
        return channel.close();
    }
}
