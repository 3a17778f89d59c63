package io.tightbeam.spring.internal.properties;

import io.tightbeam.transport.ClientAuth;
import java.time.Duration;
import org.jspecify.annotations.Nullable;
import org.springframework.boot.context.properties.NestedConfigurationProperty;
import org.springframework.boot.context.properties.bind.DefaultValue;
import org.springframework.util.unit.DataSize;

/**
 * Everything under {@code tightbeam.server}.
 *
 * @param enabled Whether to start a server when the application has a servlet.
 * @param listen Whether to open a socket. If not, calls come only through the FrameReceiver bean.
 * @param address Host name or IP address to listen on, or inprocess:name.
 * @param port Port to listen on. 0 picks a free one, published as local.tightbeam.port.
 * @param handshake How connections are protected: ecies, cms, tls or none. By default ecies if there is an identity.
 * @param trustStore Name of the trust store for clients and, by default, signers.
 * @param signerTrustStore Name of the trust store for signers, where that differs, as behind a gateway.
 * @param clientAuth Whether clients need a certificate. By default they do if there is a trust store.
 * @param authenticatePeers Whether an unsigned call has the Spring Security authority of its connection's other end. By default it has, except in a hive and where signers have a trust store of their own. A gateway never lends a call its authority in a hive.
 * @param replayWindow How far a signed frame's order may lie from this server's clock.
 * @param maxLifetime Longest lifetime by which a signed frame may outlast the replay window.
 * @param replayStore Where handled frames are remembered, unless there is a ReplayStore bean.
 * @param replayCapacity Frames that the replay store holds. In memory, one signer may send capacity / (4 x replay-window) a second. By default five for each kilobyte of heap or, in Redis, a million for each signer.
 * @param replayTimeout How long a frame waits for Redis before it is refused as unavailable.
 * @param replayKeyPrefix Start of each key in Redis. Servers with the same prefix share their memory.
 * @param defaultServlet Servlet for requests that name none. By default the only servlet, if there is just one.
 * @param schema Whether to tell callers, such as the command line, the servlets and the shapes of their messages.
 * @param validateMessages Whether to check messages with Bean Validation when it is present.
 * @param defaultDeadline Time given to a call whose sender states no deadline.
 * @param drainTimeout How long shutdown waits for calls under way, and then for the queues of workers.
 * @param idleTimeout How long a connection is kept without a call.
 * @param maxConnections Connections that each port takes.
 * @param maxMemory Memory that all connections may hold before calls get busy. By default an eighth of the heap.
 * @param maxThreads Handlers that run at once. By default 200, or 10000 with virtual threads.
 * @param queueCapacity Calls that may wait for a thread before further ones get busy.
 * @param rateLimit Limit on calls to all servlets together.
 * @param maxMessageSize Largest message taken or sent, before and after inflating.
 * @param maxCleartextEnvelope Largest cleartext envelope, which bounds single-flight calls.
 * @param maxEncryptedEnvelope Largest encrypted envelope.
 * @param maxConnectionMemory Memory that one connection may hold before calls on it get busy.
 * @param keepAlive How long a client may be silent before it is pinged.
 * @param keepAliveTimeout How long a client may leave a ping unanswered.
 * @param stallTimeout How long a client may leave a frame unfinished or not read.
 * @param handshakeTimeout How long a whole handshake may take.
 * @param maxHandshakes Handshakes that may be in progress.
 */
public record ServerProperties(
        @DefaultValue("true") boolean enabled,
        @DefaultValue("true") boolean listen,
        @DefaultValue("127.0.0.1") String address,
        @DefaultValue("7420") int port,
        @Nullable String handshake,
        @Nullable String trustStore,
        @Nullable String signerTrustStore,
        @Nullable ClientAuth clientAuth,
        @Nullable Boolean authenticatePeers,
        @DefaultValue("30s") Duration replayWindow,
        @DefaultValue("1h") Duration maxLifetime,
        @DefaultValue("memory") Store replayStore,
        @Nullable Integer replayCapacity,
        @DefaultValue("1s") Duration replayTimeout,
        @DefaultValue("tightbeam:replay:") String replayKeyPrefix,
        @Nullable String defaultServlet,
        @DefaultValue("false") boolean schema,
        @DefaultValue("true") boolean validateMessages,
        @DefaultValue("30s") Duration defaultDeadline,
        @DefaultValue("25s") Duration drainTimeout,
        @DefaultValue("10m") Duration idleTimeout,
        @DefaultValue("16384") int maxConnections,
        @Nullable DataSize maxMemory,
        @Nullable Integer maxThreads,
        @DefaultValue("2048") int queueCapacity,
        @NestedConfigurationProperty @Nullable RateLimitProperties rateLimit,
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
    /** The built-in replay stores. */
    public enum Store {
        /** In this process. */
        MEMORY,
        /** In the Redis that spring.data.redis configures, shared with every server that uses it. */
        REDIS
    }

    /** Returns whether a connection's other end acts for itself. In a hive, or where only others may sign, it is taken for a relay. */
    public boolean peersAreCallers(Role role) {
        if (authenticatePeers != null) {
            return authenticatePeers;
        }
        if (role == Role.HIVE) {
            return false;
        }
        return signerTrustStore == null
                || signerTrustStore.isBlank()
                || (trustStore != null && Keys.match(trustStore, signerTrustStore));
    }
}
