package io.tightbeam.hive;

import io.tightbeam.colony.internal.ColonyLinks;
import io.tightbeam.colony.internal.Command;
import io.tightbeam.colony.internal.CommandReply;
import io.tightbeam.colony.internal.ReroutedCall;
import io.tightbeam.colony.internal.ServletInfo;
import io.tightbeam.colony.internal.StatusCode;
import io.tightbeam.crypto.CredentialException;
import io.tightbeam.frame.Frame;
import io.tightbeam.internal.util.ThrottledLog;
import io.tightbeam.servlet.Exchange;
import io.tightbeam.servlet.Server;
import io.tightbeam.servlet.Servlet;
import io.tightbeam.servlet.StatusException;
import io.tightbeam.servlet.internal.Admission;
import io.tightbeam.servlet.internal.Catalog;
import io.tightbeam.servlet.internal.ColonyContext;
import io.tightbeam.servlet.internal.ColonyRole;
import io.tightbeam.trace.TraceCollector;
import io.tightbeam.trace.internal.Transitions;
import io.tightbeam.transport.Status;
import io.tightbeam.transport.internal.Addresses;
import io.tightbeam.transport.internal.call.Address;
import io.tightbeam.transport.internal.call.CallKind;
import io.tightbeam.transport.internal.call.InboundCall;
import io.tightbeam.transport.internal.call.Outcome;
import io.tightbeam.transport.internal.call.ServletNames;
import io.tightbeam.transport.internal.wire.Frames;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.atomic.LongAdder;
import org.jspecify.annotations.Nullable;

/** A hive's part in its server: routing calls to instances, and obeying gateways' commands. */
final class HiveRole implements ColonyRole {
    private static final ThrottledLog LOG = new ThrottledLog(Hive.class);

    final HostedServlets servlets;
    final TraceCollector trace;

    private final HiveBuilder builder;
    private final MessageRouter router;
    private final ColonyContext context;
    private final ColonyLinks links;
    final LongAdder heartbeats = new LongAdder();
    private volatile long heartbeatAt;
    private volatile @Nullable Registrar registrar;

    HiveRole(HiveBuilder builder, ColonyContext context) {
        if (builder.registers() && context.security().identity().isEmpty()) {
            throw new CredentialException(
                    "A hive signs its registrations, but this one has no identity", "give it one");
        }
        if (builder.registers() && builder.trustStore == null) {
            throw new CredentialException(
                    "The hive has gateways to register with, but would refuse their every command",
                    "give the hive a trust store that holds their CA");
        }
        this.builder = builder;
        this.router = builder.router;
        this.heartbeatAt = builder.nanoClock.getAsLong();
        this.context = context;
        this.links = new ColonyLinks(context);
        this.trace = context.trace().instance("hive");
        this.servlets = new HostedServlets(builder, context.servlets(), trace);
    }

    Registrar listening(Server server) {
        Transitions.emit(trace, "hive_listening");
        Registrar started = new Registrar(
                builder,
                context,
                links,
                new Advertisement(Addresses.parse(server.address()), builder.advertised),
                server,
                servlets::active,
                trace);
        registrar = started;
        return started;
    }

    @Override
    public @Nullable Admission admission(String servlet) {
        return servlets.find(servlet);
    }

    @Override
    public boolean needsOwnPorts() {
        return links.dialect().addressPerServlet();
    }

    @Override
    public InboundCall adaptOwn(InboundCall call) {
        if (!links.dialect().needsReplyFrame()
                || (call.streams() != null && call.streams().kind() == CallKind.DUPLEX)) {
            return call;
        }
        return new ReroutedCall(call, call.servlet(), call.frame()) {
            @Override
            public void reply(Outcome outcome, @Nullable Frame reply) {
                super.reply(outcome, reply == null && outcome.isAccepted() ? Frames.opening(context.dialect()) : reply);
            }
        };
    }

    @Override
    public InboundCall adapt(InboundCall call) {
        if (call.servlet().isEmpty() && needsOwnPorts()) {
            return new ReroutedCall(call, Command.SERVLET, call.frame());
        }
        if (call.servlet().equals(Command.SERVLET) || call.servlet().equals(Catalog.SERVLET)) {
            return call;
        }
        String name;
        try {
            name = router.route(call.servlet(), call.frame());
            String single = servlets.single();
            name = name.isEmpty() && single != null ? single : name;
        } catch (RuntimeException e) {
            LOG.error().setCause(e).log("The message router failed");
            name = ServletNames.FOREIGN;
        }
        return name.equals(call.servlet()) ? call : new ReroutedCall(call, name, call.frame());
    }

    @Override
    public Servlet control() {
        return Servlet.builder(Command.SERVLET, Command.class, CommandReply.class)
                .idempotent()
                .handle((command, exchange) -> links.outgoing(CommandReply.class, obey(command, exchange)));
    }

    private CommandReply obey(Command command, Exchange exchange) {
        try {
            links.signerOf(exchange);
            Registrar running = registrar;
            if (running == null) {
                throw new StatusException(Status.UNAVAILABLE, "The hive is starting");
            }
            if (running.hasLeft() && command instanceof Command.Manage) {
                throw new StatusException(Status.UNAVAILABLE, "The hive is draining");
            }
            return carryOut(command, running, () -> links.spend(exchange));
        } catch (StatusException e) {
            return refusal(command, StatusCode.of(e.status(), context.dialect()), Optional.of(e.reason()));
        }
    }

    private CommandReply carryOut(Command command, Registrar running, Runnable commit) {
        StatusCode ok = StatusCode.of(Status.ACCEPTED, context.dialect());
        Address address = running.advertisement.last();
        if (command instanceof Command.Spawn spawn) {
            InstanceGroup group = servlets.require(ServletNames.fromUrn(spawn.servletType()));
            ServletInfo spawned = running.describe(group.servlet, "/" + group.spawn(commit), address);
            return new CommandReply.Spawn(
                    ok, Optional.of(spawned.address()), Optional.of(spawned.id()), Optional.empty());
        }
        if (command instanceof Command.Stop stop) {
            String id = stop.servletId();
            servlets.require(ServletNames.fromUrn(id.substring(0, Math.max(0, id.indexOf('/')))))
                    .stop(id.substring(id.lastIndexOf('/') + 1), commit);
            return new CommandReply.Stop(ok, Optional.empty());
        }
        if (command instanceof Command.Activate activate) {
            servlets.activate(ServletNames.fromUrn(activate.servletType()), commit);
            running.renewNow();
            return new CommandReply.Activate(ok, Optional.empty());
        }
        commit.run();
        if (command instanceof Command.ListServlets) {
            List<ServletInfo> all = servlets.all().stream()
                    .flatMap(group -> group.numbers().stream()
                            .map(number -> running.describe(group.servlet, "/" + number, address)))
                    .toList();
            return new CommandReply.ListServlets(ok, all, Optional.empty());
        }
        heartbeatAt = builder.nanoClock.getAsLong();
        heartbeats.increment();
        StatusCode load = servlets.isUnderPressure() ? StatusCode.of(Status.BUSY, context.dialect()) : ok;
        return new CommandReply.Heartbeat(load, servlets.utilization(), servlets.instances(), Optional.empty());
    }

    Duration sinceHeartbeat() {
        long then = heartbeatAt;
        return Duration.ofNanos(builder.nanoClock.getAsLong() - then);
    }

    private static CommandReply refusal(Command command, StatusCode status, Optional<String> reason) {
        if (command instanceof Command.Heartbeat) {
            return new CommandReply.Heartbeat(status, 0, 0, reason);
        }
        if (command instanceof Command.Spawn) {
            return new CommandReply.Spawn(status, Optional.empty(), Optional.empty(), reason);
        }
        if (command instanceof Command.ListServlets) {
            return new CommandReply.ListServlets(status, List.of(), reason);
        }
        return command instanceof Command.Stop
                ? new CommandReply.Stop(status, reason)
                : new CommandReply.Activate(status, reason);
    }
}
