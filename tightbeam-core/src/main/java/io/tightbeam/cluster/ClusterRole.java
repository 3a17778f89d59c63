package io.tightbeam.cluster;

import io.tightbeam.colony.internal.ColonyLinks;
import io.tightbeam.colony.internal.Command;
import io.tightbeam.colony.internal.CommandReply;
import io.tightbeam.colony.internal.HiveRequest;
import io.tightbeam.colony.internal.ReroutedCall;
import io.tightbeam.crypto.CredentialException;
import io.tightbeam.crypto.Identity;
import io.tightbeam.crypto.TrustException;
import io.tightbeam.crypto.TrustStore;
import io.tightbeam.crypto.internal.trust.Usages;
import io.tightbeam.servlet.Servlet;
import io.tightbeam.servlet.internal.Catalog;
import io.tightbeam.servlet.internal.ColonyContext;
import io.tightbeam.servlet.internal.ColonyRole;
import io.tightbeam.servlet.internal.Relay;
import io.tightbeam.transport.CallException;
import io.tightbeam.transport.Deadline;
import io.tightbeam.transport.Status;
import io.tightbeam.transport.internal.call.InboundCall;
import io.tightbeam.transport.internal.handshake.Securers;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A gateway's part in its server. */
final class ClusterRole implements ColonyRole {
    final Registry registry;
    final Forwarder forwarder;

    private final ColonyContext context;
    private final ColonyLinks links;
    private final Monitor monitor;
    private final ColonyCatalog catalog;
    private final Registrations registrations;

    ClusterRole(ClusterBuilder builder, ColonyContext served) {
        ColonyContext context = builder.identity == null
                ? served
                : served.with(served.security().withIdentity(builder.identity));
        if (builder.trustStore != null) {
            checkMayCallHives(context);
        }
        this.links = new ColonyLinks(context);
        Announcer events = new Announcer(List.copyOf(builder.listeners));
        this.context = context;
        this.registry = new Registry(builder, links, events);
        this.monitor = new Monitor(builder, context, links, registry, events);
        this.registrations = new Registrations(context, links, registry, monitor, List.copyOf(builder.policies));
        this.catalog = new ColonyCatalog(registry, links);
        this.forwarder = new Forwarder(builder, registry);
    }

    private static void checkMayCallHives(ColonyContext context) {
        Identity identity = context.security()
                .identity()
                .orElseThrow(() -> new CredentialException(
                        "A gateway signs its heartbeats, but this one has no identity", "give it one"));
        boolean presented = !context.handshake().equals(Securers.NONE)
                && !(context.handshake().equals(Securers.TLS)
                        && context.security().tlsKeys().isPresent());
        try {
            Usages.check(identity.chain(), presented ? TrustStore.Purpose.CLIENT : TrustStore.Purpose.SIGNER);
        } catch (TrustException e) {
            throw new CredentialException(
                    e.getMessage() + ", so the gateway could not call its hives",
                    "have it issued with that too, or give the gateway a second identity for the colony (tightbeam.cluster.identity)",
                    e);
        }
    }

    @Override
    public Servlet control() {
        return Servlet.builder(HiveRequest.SERVLET, HiveRequest.class, HiveRequest.Reply.class)
                .idempotent()
                .handleAsync(registrations::handle);
    }

    /** A hive that could not renew its lease would be evicted, and the calls that fill the gateway would fail with it. */
    @Override
    public boolean reservesMemoryForControl() {
        return true;
    }

    @Override
    public Relay relay() {
        return forwarder;
    }

    /** Work is unwrapped before the gates, or a gate on one servlet could be passed by wrapping the call. */
    @Override
    public InboundCall adapt(InboundCall call) {
        if (!call.servlet().isEmpty()) {
            return call;
        }
        if (links.dialect().isHiveRequest(call.frame())) {
            return new ReroutedCall(call, HiveRequest.SERVLET, call.frame());
        }
        InboundCall inner = WrappedWork.unwrap(call, context, links);
        if (inner != null) {
            return inner;
        }
        String name = defaultServlet();
        return name == null ? call : new ReroutedCall(call, name, call.frame());
    }

    @Override
    public CompletableFuture<Catalog> describe(Catalog.Query query, Catalog own, Deadline deadline) {
        String unnamed = Objects.requireNonNullElse(defaultServlet(), "");
        return catalog.describe(
                query.servlet().map(name -> name.isEmpty() ? unnamed : name).orElse(null), unnamed, own, deadline);
    }

    private @Nullable String defaultServlet() {
        if (context.defaultServlet() != null) {
            return context.defaultServlet();
        }
        List<String> names = Stream.concat(
                        registry.servlets().stream(),
                        context.servlets().stream().map(Servlet::name))
                .filter(name -> !name.startsWith("tightbeam."))
                .distinct()
                .limit(2)
                .toList();
        return names.size() == 1 ? names.get(0) : null;
    }

    void tick() {
        monitor.tick();
        forwarder.tick();
    }

    <R extends CommandReply> CompletableFuture<R> command(String hive, Command command, Class<R> shape) {
        Member member = registry.members().stream()
                .filter(each -> each.name().equals(hive))
                .findFirst()
                .orElse(null);
        return member == null
                ? CompletableFuture.failedFuture(
                        new CallException(Status.NOT_FOUND, "No hive is registered at that address", true, null))
                : monitor.send(member, command, shape);
    }
}
