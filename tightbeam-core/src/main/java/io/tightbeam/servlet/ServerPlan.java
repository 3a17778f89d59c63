package io.tightbeam.servlet;

import io.tightbeam.crypto.CredentialException;
import io.tightbeam.crypto.Security;
import io.tightbeam.frame.FrameOpener;
import io.tightbeam.frame.internal.body.KeyNeeds;
import io.tightbeam.frame.internal.body.MessageType;
import io.tightbeam.frame.internal.body.ZstdLibrary;
import io.tightbeam.internal.util.CallCounter;
import io.tightbeam.internal.util.MemoryBudget;
import io.tightbeam.internal.util.Threads;
import io.tightbeam.servlet.internal.Catalog;
import io.tightbeam.servlet.internal.ColonyContext;
import io.tightbeam.servlet.internal.ColonyRole;
import io.tightbeam.servlet.internal.DecodedMemory;
import io.tightbeam.servlet.internal.Failures;
import io.tightbeam.servlet.internal.Policies;
import io.tightbeam.servlet.internal.RefusalLog;
import io.tightbeam.servlet.internal.ReplayGuard;
import io.tightbeam.servlet.internal.ServerAccess;
import io.tightbeam.servlet.internal.ServerContext;
import io.tightbeam.servlet.internal.dispatch.Route;
import io.tightbeam.servlet.internal.dispatch.Router;
import io.tightbeam.transport.ClientAuth;
import io.tightbeam.transport.internal.Transports;
import io.tightbeam.transport.internal.handshake.HandshakeSettings;
import io.tightbeam.transport.internal.handshake.Securer;
import io.tightbeam.transport.internal.handshake.Securers;
import io.tightbeam.transport.internal.priority.PriorityExecutor;
import io.tightbeam.transport.internal.priority.TaskQueue;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** A builder's settings, checked against each other and turned into what a server runs on. */
final class ServerPlan {
    private static final Logger LOG = LoggerFactory.getLogger(Server.class);
    private static final int CONTROL_THREADS = 4;
    private static final int CONTROL_QUEUE = 4096;
    private static final int CONTROL_REPLAYS = 500_000;

    final ServerBuilder builder;
    final ServerContext context;
    final PriorityExecutor handlers;
    final MemoryBudget memory;
    final String handshake;
    final Securer securer;
    final Routes routes;

    /** Routes to the servlets. */
    final Router work;

    /** Also routes a colony's own messages, which are taken on the server's main address alone. */
    final Router main;

    final List<PriorityExecutor> executors = new ArrayList<>();

    @Nullable
    ColonyRole role;

    private final ClientAuth clientAuth;

    private ServerPlan(ServerBuilder builder, ServerAccess.@Nullable Membership membership) {
        this.builder = builder;
        Security security = builder.security;
        this.clientAuth = builder.clientAuth != null ? builder.clientAuth : usualClientAuth(security, membership);
        HandshakeSettings handshaking = new HandshakeSettings(
                security,
                builder.limits,
                clientAuth,
                null,
                true,
                builder.clock,
                builder.observations,
                builder.trace,
                membership == null ? null : membership.members(),
                null,
                null);
        this.handshake = chooseHandshake(handshaking);
        if (handshake.equals(Securers.NONE) && builder.clientAuth == ClientAuth.NEED) {
            throw new CredentialException(
                    "client-auth is 'need', but handshake 'none' cannot check a certificate", "change one of the two");
        }
        this.securer = Securers.create(handshake, builder.dialect, handshaking);
        this.memory = new MemoryBudget(Math.max(builder.maxMemory, 2L * builder.limits.maxFrameSize()), null);
        this.handlers = new PriorityExecutor(builder.threads, builder.maxThreads, builder.queueCapacity);
        PriorityExecutor streams = new PriorityExecutor(builder.threads, builder.maxThreads, 0);
        this.context = contextOf(builder, handlers, streams, memory);
        executors.add(handlers);
        executors.add(streams);
        if (membership == null) {
            this.routes = new Routes(context, builder, builder.gates, null);
            this.work = routes.all();
            this.main = work;
        } else {
            Security colony = security.withTrustStore(membership.members());
            ReplayGuard replays = new ReplayGuard(
                    ReplayStore.inMemory(CONTROL_REPLAYS, builder.clock),
                    builder.replayWindow,
                    builder.replayWindow,
                    builder.clock);
            ColonyRole joined = join(membership, colony, replays);
            boolean callersOnly =
                    !membership.membersCall() && security.trustStore().isPresent();
            this.role = joined;
            this.routes = new Routes(
                    context, builder, callersOnly ? ColonyGates.forCallers(builder.gates) : builder.gates, joined);
            this.work = routes.all();
            this.main = work.withControl(controlRoute(joined, colony, replays), joined.reservesMemoryForControl());
        }
    }

    private String chooseHandshake(HandshakeSettings handshaking) {
        if (builder.listens()) {
            return Securers.choose(
                    builder.handshake,
                    builder.dialect,
                    handshaking,
                    List.of(builder.address),
                    Transports.of(builder.address).runsHandshakes());
        }
        if (builder.handshake != null && !builder.handshake.equals(Securers.NONE)) {
            throw new IllegalStateException("Handshake '" + builder.handshake
                    + "' protects sockets, but the server has no address; leave it out");
        }
        return Securers.NONE;
    }

    static ServerPlan of(ServerBuilder builder, ServerAccess.@Nullable Membership membership) {
        if (membership != null && !builder.listens()) {
            throw new IllegalStateException("The members of a colony call each other, so the server needs an address");
        }
        boolean relays = membership != null && !membership.membersCall();
        if (builder.defaultServlet != null && !relays && !builder.servlets.containsKey(builder.defaultServlet)) {
            throw new IllegalStateException(
                    "The default servlet '" + builder.defaultServlet + "' is not one of " + builder.servlets.keySet());
        }
        if (builder.schema && builder.servlets.containsKey(Catalog.SERVLET)) {
            throw new IllegalStateException(
                    "A servlet is named '" + Catalog.SERVLET + "', as the schema servlet is; rename it");
        }
        for (Servlet servlet : builder.servlets.values()) {
            ZstdLibrary.loadEarly();
            KeyNeeds.toReceive(servlet.spec.requestType(), builder.security, "Servlet '" + servlet.name() + "'");
            KeyNeeds.toSend(servlet.spec.replyType(), builder.security, "Servlet '" + servlet.name() + "'");
        }
        if (membership != null && membership.membersCall()) {
            warnOfUnsharedReplays(builder);
        }
        KeyNeeds.warnIfNeverStrict(
                builder.security,
                builder.dialect.name(),
                builder.dialect.frames().bindsPurpose(),
                "The server");
        return new ServerPlan(builder, membership);
    }

    private static void warnOfUnsharedReplays(ServerBuilder builder) {
        List<String> atRisk = builder.servlets.values().stream()
                .filter(servlet -> MessageType.isSigned(servlet.spec.requestType()) && !servlet.isIdempotent())
                .map(Servlet::name)
                .toList();
        if (!atRisk.isEmpty() && builder.replayStore() instanceof MemoryReplayStore) {
            LOG.warn(
                    "This hive remembers handled frames in its own memory alone, so a frame for {} that is retried or replayed"
                            + " at another hive runs again; give the hives one replay store",
                    atRisk);
        }
    }

    private static ServerContext contextOf(
            ServerBuilder builder, TaskQueue handlers, TaskQueue streams, MemoryBudget memory) {
        return new ServerContext(
                builder.dialect,
                builder.limits,
                handlers,
                streams,
                new CallCounter(),
                new DecodedMemory(memory),
                builder.security,
                FrameOpener.builder()
                        .security(builder.security)
                        .clock(builder.clock)
                        .maxMessageSize(builder.limits.maxMessageSize())
                        .build(),
                new ReplayGuard(builder.replayStore(), builder.replayWindow, builder.maxLifetime, builder.clock),
                new Failures(List.copyOf(builder.mappers)),
                new RefusalLog(),
                List.copyOf(builder.observers),
                builder.observations,
                builder.trace,
                builder.clock);
    }

    Server start() {
        return new Server(this);
    }

    /** A gateway with no trust store for its clients is open to all, and asks for certificates only to know its hives. */
    private static ClientAuth usualClientAuth(Security security, ServerAccess.@Nullable Membership membership) {
        if (security.trustStore().isPresent()) {
            return ClientAuth.NEED;
        }
        if (membership == null
                || (security.identity().isEmpty() && security.tlsKeys().isEmpty())) {
            return ClientAuth.NONE;
        }
        return membership.membersCall() ? ClientAuth.NEED : ClientAuth.WANT;
    }

    private ColonyRole join(ServerAccess.Membership membership, Security colony, ReplayGuard replays) {
        return membership
                .role()
                .apply(new ColonyContext(
                        builder.address,
                        builder.dialect,
                        handshake,
                        colony,
                        builder.limits,
                        List.copyOf(builder.servlets.values()),
                        builder.defaultServlet,
                        replays,
                        builder.observations,
                        builder.trace,
                        builder.clock));
    }

    private Route controlRoute(ColonyRole joined, Security colony, ReplayGuard replays) {
        PriorityExecutor executor =
                new PriorityExecutor(Threads.daemons("tightbeam-control"), CONTROL_THREADS, CONTROL_QUEUE);
        executors.add(executor);

        boolean identifies = !handshake.equals(Securers.NONE) && clientAuth != ClientAuth.NONE;
        Policies gates = new Policies(ColonyGates.forControl(builder.gates, identifies), List.of(), List.of());
        return Route.hosted(context.forControl(colony, executor, replays), joined.control().spec, gates, null);
    }
}
