package io.tightbeam.spring.internal.properties;

import java.time.Duration;
import org.jspecify.annotations.Nullable;
import org.springframework.boot.context.properties.ConfigurationPropertiesSource;
import org.springframework.boot.context.properties.NestedConfigurationProperty;
import org.springframework.boot.context.properties.bind.DefaultValue;
import org.springframework.util.unit.DataSize;

/**
 * Everything under {@code tightbeam.client} and {@code tightbeam.clients.<name>}.
 *
 * @param address Server or gateway to call, as host:port or inprocess:name. Separate equal servers with commas.
 * @param dialect Wire dialect, which must be the server's. By default tightbeam.dialect.
 * @param handshake How connections are protected: ecies, cms, tls or none. By default ecies if there is a trust store.
 * @param trustStore Name of the trust store for the server and, by default, signers of replies.
 * @param signerTrustStore Name of the trust store for signers of replies, where that differs, as behind a gateway.
 * @param recipient Certificate that confidential requests are encrypted to, as a location or inline.
 * @param serverKeyAgreement The server's key-agreement certificate, for the cms handshake of dialect rs-0.17.
 * @param gateway Whether the address is a gateway's. Only dialect rs-0.17 needs to be told.
 * @param sharedKey Name of the shared key that confidential requests are encrypted with instead.
 * @param serverName Name that the server's certificate must bear. By default the host in the address.
 * @param verifyServerName Whether to check the name in the server's certificate. Turn it off only if the trust store holds that one server's keys alone.
 * @param profile Profile in place of tightbeam.profile.
 * @param identity Identity in place of tightbeam.identity.
 * @param deadline How long a call may take, connecting and retries included.
 * @param connectTimeout How long one address may take to accept before the next is tried.
 * @param idleTimeout How long a pooled connection is kept without a call.
 * @param maxConnections Size of the connection pool.
 * @param multiplexed Whether calls share a connection rather than take turns. By default they do, except in cleartext with dialect rs-0.17.
 * @param nonBlocking Whether code attached to futures never blocks, so that they may complete on the event loop.
 * @param restart When failed calls are tried again.
 * @param maxMessageSize Largest request or reply, before and after inflating.
 * @param maxCleartextEnvelope Largest cleartext envelope, which bounds calls that are not multiplexed.
 * @param maxEncryptedEnvelope Largest encrypted envelope.
 * @param maxConnectionMemory Memory that one connection may hold.
 * @param keepAlive How long a server may be silent before it is pinged.
 * @param keepAliveTimeout How long a server may leave a ping unanswered.
 * @param stallTimeout How long a server may leave a frame unfinished or not read.
 * @param handshakeTimeout How long a whole handshake may take.
 * @param maxHandshakes Handshakes that may be in progress.
 */
@ConfigurationPropertiesSource
public record ClientProperties(
        @Nullable String address,
        @Nullable String dialect,
        @Nullable String handshake,
        @Nullable String trustStore,
        @Nullable String signerTrustStore,
        @Nullable String recipient,
        @Nullable String serverKeyAgreement,
        @DefaultValue("false") boolean gateway,
        @Nullable String sharedKey,
        @Nullable String serverName,
        @DefaultValue("true") boolean verifyServerName,
        @Nullable String profile,
        @DefaultValue @NestedConfigurationProperty IdentityProperties identity,
        @DefaultValue("30s") Duration deadline,
        @DefaultValue("3s") Duration connectTimeout,
        @DefaultValue("5m") Duration idleTimeout,
        @DefaultValue("64") int maxConnections,
        @Nullable Boolean multiplexed,
        @DefaultValue("false") boolean nonBlocking,
        @NestedConfigurationProperty @Nullable RestartProperties restart,
        @DefaultValue("16MB") DataSize maxMessageSize,
        @DefaultValue("128KB") DataSize maxCleartextEnvelope,
        @DefaultValue("256KB") DataSize maxEncryptedEnvelope,
        @DefaultValue("64MB") DataSize maxConnectionMemory,
        @DefaultValue("10s") Duration keepAlive,
        @DefaultValue("10s") Duration keepAliveTimeout,
        @DefaultValue("30s") Duration stallTimeout,
        @DefaultValue("10s") Duration handshakeTimeout,
        @DefaultValue("1024") int maxHandshakes)
        implements LimitProperties, EndProperties {
    /** Leaves out the recipient, whose inline text may come with its key. */
    @Override
    public String toString() {
        return "ClientProperties[" + address + "]";
    }
}
