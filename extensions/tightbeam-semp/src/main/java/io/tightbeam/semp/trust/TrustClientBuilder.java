package io.tightbeam.semp.trust;

import static java.util.Objects.requireNonNull;

import io.tightbeam.crypto.CredentialException;
import io.tightbeam.crypto.Security;
import io.tightbeam.internal.util.Checks;
import io.tightbeam.semp.internal.net.Endpoints;
import io.tightbeam.semp.internal.net.Sockets;
import io.tightbeam.transport.internal.call.Address;
import io.tightbeam.transport.internal.spi.ChannelSettings;
import java.time.Clock;
import java.time.Duration;
import java.util.function.UnaryOperator;

/** Configures a {@link TrustClient}. */
public final class TrustClientBuilder {
    final Address address;
    final Security security;
    String serverName;
    Duration deadline = Duration.ofSeconds(20);
    Duration tokenLifetime = Duration.ofMinutes(2);
    Clock clock = Clock.systemUTC();
    ChannelSettings.Resolver resolver = ChannelSettings.Resolver.SYSTEM;
    Duration connectTimeout = Sockets.CONNECT_TIMEOUT;
    UnaryOperator<Duration> refusalWait = Attempt::refusalWait;

    TrustClientBuilder(String address, Security security) {
        this.address = Endpoints.toDial(address);
        this.security = requireNonNull(security, "security");
        this.serverName = this.address.host();
    }

    /** Sets the name that the server's certificate must bear. The default is the host in the address. */
    public TrustClientBuilder serverName(String name) {
        if (name.isBlank()) {
            throw new IllegalArgumentException("serverName must not be blank");
        }
        this.serverName = name.strip();
        return this;
    }

    /** Sets how long a call may take, from the name lookup to the result. The default is 20 seconds. */
    public TrustClientBuilder deadline(Duration deadline) {
        this.deadline = Checks.positive("deadline", deadline);
        return this;
    }

    /** Says how long the server's tokens last; each is used for nine tenths of that. The default is 2 minutes. */
    public TrustClientBuilder tokenLifetime(Duration lifetime) {
        this.tokenLifetime = Checks.positive("tokenLifetime", lifetime);
        return this;
    }

    /** Sets the clock that judges tokens and certificates. */
    public TrustClientBuilder clock(Clock clock) {
        this.clock = requireNonNull(clock, "clock");
        return this;
    }

    /**
     * Builds the client.
     *
     * @throws CredentialException if there is no trust store, or no key that TLS can use
     */
    public TrustClient build() {
        return new TrustClient(this);
    }
}
