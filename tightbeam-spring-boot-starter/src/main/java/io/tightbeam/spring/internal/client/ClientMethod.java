package io.tightbeam.spring.internal.client;

import static java.util.Objects.requireNonNull;

import io.tightbeam.frame.Frame;
import io.tightbeam.frame.OpenedFrame;
import io.tightbeam.frame.internal.body.MessageType;
import io.tightbeam.spring.TightbeamClient;
import io.tightbeam.spring.internal.Carrier;
import io.tightbeam.spring.internal.SetupException;
import io.tightbeam.spring.internal.Signature;
import io.tightbeam.transport.Deadline;
import io.tightbeam.transport.ServletRef;
import io.tightbeam.transport.internal.call.ServletNames;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Flow;
import org.jspecify.annotations.Nullable;

/** One abstract method of a {@link TightbeamClient} interface. */
final class ClientMethod implements ClientProxy.Invoker {
    private record Target(NamedClient through, ServletRef<Object, ?> ref) {}

    private final String client;
    private final String servlet;
    private final boolean idempotent;
    private final Signature signature;
    private final Clients clients;
    private volatile @Nullable Target target;

    ClientMethod(Class<?> type, Method method, TightbeamClient annotation, Clients clients) {
        this.client = annotation.name();
        this.servlet = annotation.servlet();
        this.idempotent = annotation.idempotent();
        this.signature = Signature.of(method, type, Deadline.class);
        this.clients = clients;
        check(type, method);
        clients.checkOnStart(client, this::ref);
    }

    /** Checks what a call would, since the client may not exist until the server has a port. */
    private void check(Class<?> type, Method method) {
        Class<?> returned = method.getReturnType();
        if (signature.in().isStream() && signature.out() == Carrier.NONE) {
            throw new SetupException(
                    Signature.describe(method) + " streams its requests but returns " + returned.getSimpleName(),
                    "Return a CompletableFuture or Mono of the reply, or a stream of replies");
        }
        if (signature.out() == Carrier.STAGE && !returned.isAssignableFrom(CompletableFuture.class)) {
            throw new SetupException(
                    Signature.describe(method) + " returns " + returned.getSimpleName(),
                    "Return CompletableFuture or CompletionStage");
        }
        // The JDK puts the proxy of a public interface in a package of its own.
        if (Modifier.isPublic(type.getModifiers()) && !Modifier.isPublic(returned.getModifiers())) {
            throw new SetupException(
                    Signature.describe(method) + " is in a public interface but " + returned.getSimpleName()
                            + " is not public",
                    "Make both public, or neither");
        }
        if (!servlet.isEmpty()) {
            try {
                ServletNames.check(servlet);
            } catch (IllegalArgumentException e) {
                throw new SetupException(
                        type.getName() + " calls no possible servlet. " + e.getMessage(),
                        "Correct its @TightbeamClient",
                        e);
            }
        }
        if (signature.request().toClass() != Frame.class) {
            MessageType.of(signature.request().toClass());
        }
        Class<?> reply = signature.reply().toClass();
        if (reply != Frame.class && reply != OpenedFrame.class && reply != Void.class) {
            MessageType.of(reply);
        }
    }

    @Override
    public @Nullable Object invoke(Object proxy, Object[] arguments) {
        ServletRef<Object, ?> ref = ref();
        Object request = arguments[0];
        Deadline deadline = signature.extra() ? requireNonNull((Deadline) arguments[1], "deadline") : null;
        Carrier out = signature.out();
        if (!signature.in().isStream()) {
            return out == Carrier.NONE
                    ? (deadline == null ? ref.call(request) : ref.call(request, deadline))
                    : out.fromCall(() -> deadline == null ? ref.callAsync(request) : ref.callAsync(request, deadline));
        }
        Flow.Publisher<?> all = signature.in().toFlow(request);
        return out.isStream()
                ? out.fromFlow(deadline == null ? ref.duplex(all) : ref.duplex(all, deadline))
                : out.fromCall(() -> deadline == null ? ref.stream(all) : ref.stream(all, deadline));
    }

    @SuppressWarnings({"unchecked", "ReferenceEquality"}) // A client is replaced when its address changes.
    private ServletRef<Object, ?> ref() {
        NamedClient current = clients.get(client);
        Target known = target;
        if (known == null || known.through() != current) {
            ServletRef<Object, ?> ref = current.servlet(
                    servlet,
                    (Class<Object>) signature.request().toClass(),
                    signature.reply().toClass());
            known = new Target(current, idempotent ? ref.idempotent() : ref);
            target = known;
        }
        return known.ref();
    }
}
