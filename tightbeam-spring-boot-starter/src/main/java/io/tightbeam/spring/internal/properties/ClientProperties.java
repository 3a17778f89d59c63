package io.tightbeam.spring.internal.properties;

import java.time.Duration;
import org.jspecify.annotations.Nullable;
import org.springframework.boot.context.properties.NestedConfigurationProperty;
import org.springframework.boot.context.properties.bind.DefaultValue;
import org.springframework.util.unit.DataSize;

/**
 * Everything under {@code tightbeam.client} and {@code tightbeam.clients.<name>}.
 *
 * @param address Server or gateway to call, as host:port or inprocess:name. Separate equal servers with commas.
 * @param dialect Wire dialect, which must be the server's. By default tightbeam.dialect.
 * @param handshake How connections are protected. Cleartext beyond loopback must be asked for as none.
 * @param deadline How long a call may take, connecting and retries included.
 * @param connectTimeout How long one address may take to accept before the next is tried.
 * @param idleTimeout How long a pooled connection is kept without a call.
 * @param maxConnections Size of the connection pool.
 * @param multiplexed Whether calls share a connection rather than take turns.
 * @param nonBlocking Whether code attached to futures never blocks, so that they may complete on the event loop.
 * @param restart When failed calls are tried again.
 * @param maxMessageSize Largest request or reply, before and after inflating.
 * @param maxCleartextEnvelope Largest cleartext envelope, which bounds calls that are not multiplexed.
 * @param maxEncryptedEnvelope Largest encrypted envelope.
 * @param maxConnectionMemory Memory that one connection may hold.
 * @param keepAlive How long a server may be silent before it is pinged.
 * @param keepAliveTimeout How long a server may leave a ping unanswered.
 * @param stallTimeout How long a server may leave a frame unfinished or not read.
 */
public record ClientProperties(
        @Nullable String address,
        @Nullable String dialect,
        @Nullable String handshake,
        @DefaultValue("30s") Duration deadline,
        @DefaultValue("3s") Duration connectTimeout,
        @DefaultValue("5m") Duration idleTimeout,
        @DefaultValue("64") int maxConnections,
        @DefaultValue("true") boolean multiplexed,
        @DefaultValue("false") boolean nonBlocking,
        @NestedConfigurationProperty @Nullable RestartProperties restart,
        @DefaultValue("16MB") DataSize maxMessageSize,
        @DefaultValue("128KB") DataSize maxCleartextEnvelope,
        @DefaultValue("256KB") DataSize maxEncryptedEnvelope,
        @DefaultValue("64MB") DataSize maxConnectionMemory,
        @DefaultValue("10s") Duration keepAlive,
        @DefaultValue("10s") Duration keepAliveTimeout,
        @DefaultValue("30s") Duration stallTimeout)
        implements LimitProperties {}
