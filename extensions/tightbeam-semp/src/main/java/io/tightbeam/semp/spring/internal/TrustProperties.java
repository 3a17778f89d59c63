package io.tightbeam.semp.spring.internal;

import io.tightbeam.spring.internal.properties.IdentityProperties;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.springframework.boot.context.properties.ConfigurationPropertiesSource;
import org.springframework.boot.context.properties.NestedConfigurationProperty;
import org.springframework.boot.context.properties.bind.DefaultValue;
import org.springframework.util.unit.DataSize;

/**
 * Everything under {@code tightbeam.semp.trust}.
 *
 * @param identity The certificate that this node shows, with a key that TLS can use. By default tightbeam.identity.
 * @param trustStore Name of the trust store that peers' certificates must pass. By default that of the SSL bundle under tightbeam.semp.trust.identity.
 * @param server The server, which runs if there is a TrustFunction method or a servlet to expose.
 * @param clients Clients, by name.
 */
public record TrustProperties(
        @DefaultValue @NestedConfigurationProperty IdentityProperties identity,
        @Nullable String trustStore,
        @DefaultValue Listening server,
        @DefaultValue Map<String, Calling> clients) {

    /**
     * The server.
     *
     * @param enabled Whether the server may run.
     * @param address Address to listen on.
     * @param port Port to listen on; 0 picks a free one, published as local.tightbeam.semp.trust.port.
     * @param servlets Servlets to expose, each as NAME:call/1.
     * @param handshakeTimeout How long the TLS handshake may take.
     * @param firstFrameTimeout How long a peer has to present its token, after which it is issued one.
     * @param callTimeout How long a request may take to arrive, to run, and to have its result read, each. A caller may ask for less.
     * @param tokenLifetime How long a reconnect token lasts.
     * @param maxConnections Most open connections, of which one IP address may hold half.
     * @param maxThreads Most functions that run at once.
     * @param maxMemory Most heap that frames and their terms may hold. By default an eighth of it, and at least 40MB.
     */
    public record Listening(
            @DefaultValue("true") boolean enabled,
            @DefaultValue("0.0.0.0") String address,
            @DefaultValue("6464") int port,
            @DefaultValue List<String> servlets,
            @DefaultValue("5s") Duration handshakeTimeout,
            @DefaultValue("2s") Duration firstFrameTimeout,
            @DefaultValue("5s") Duration callTimeout,
            @DefaultValue("2m") Duration tokenLifetime,
            @DefaultValue("1024") int maxConnections,
            @DefaultValue("200") int maxThreads,
            @Nullable DataSize maxMemory) {}

    /**
     * One client.
     *
     * @param address The server, as host:port.
     * @param serverName Name that the server's certificate must bear. By default the host.
     * @param deadline How long a call may take.
     * @param tokenLifetime How long the server's tokens last.
     */
    @ConfigurationPropertiesSource
    public record Calling(
            @Nullable String address,
            @Nullable String serverName,
            @DefaultValue("20s") Duration deadline,
            @DefaultValue("2m") Duration tokenLifetime) {}
}
