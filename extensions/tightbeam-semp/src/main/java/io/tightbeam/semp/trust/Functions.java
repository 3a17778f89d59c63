package io.tightbeam.semp.trust;

import static java.util.Objects.requireNonNull;

import io.tightbeam.der.internal.JavaType;
import io.tightbeam.frame.Frame;
import io.tightbeam.frame.FrameOpener;
import io.tightbeam.frame.internal.body.MessageType;
import io.tightbeam.semp.Term;
import io.tightbeam.semp.internal.Methods;
import io.tightbeam.semp.internal.etf.FromTerm;
import io.tightbeam.semp.internal.etf.Mappable;
import io.tightbeam.semp.internal.net.Fault;
import io.tightbeam.servlet.Server;
import io.tightbeam.servlet.Servlet;
import io.tightbeam.transport.Deadline;
import io.tightbeam.transport.FrameCall;
import io.tightbeam.transport.FrameReply;
import io.tightbeam.transport.Peer;
import io.tightbeam.transport.Status;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.ListIterator;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.ExecutionException;
import org.jspecify.annotations.Nullable;

/** What a server can run: handlers, annotated methods and servlets, by name. Not thread-safe. */
final class Functions {
    private static final Term OK = new Term.Atom("ok");

    private final Map<Mfa, Body> all = new LinkedHashMap<>();

    @FunctionalInterface
    interface Body {
        @Nullable
        Object run(List<Term> arguments, Peer peer, Deadline deadline) throws Exception;
    }

    void add(Mfa mfa, Body body) {
        if (all.putIfAbsent(Forbidden.refuse(mfa), body) != null) {
            throw new IllegalArgumentException("Two functions are named " + mfa + "; rename one");
        }
    }

    void addMethods(Object bean) {
        Map<List<Object>, Method> annotated = new HashMap<>();
        Methods.annotated(bean.getClass(), TrustFunction.class)
                .forEach(method ->
                        annotated.putIfAbsent(List.of(method.getName(), List.of(method.getParameterTypes())), method));
        if (annotated.isEmpty()) {
            throw new IllegalArgumentException("No method of " + bean.getClass().getName()
                    + " has @TrustFunction; a proxy of interfaces needs it on one of them");
        }
        for (Method method : annotated.values()) {
            try {
                addMethod(bean, method);
            } catch (IllegalArgumentException e) {
                throw new IllegalArgumentException(
                        method.getDeclaringClass().getSimpleName() + "." + method.getName() + ": " + e.getMessage(), e);
            }
        }
    }

    private void addMethod(Object bean, Method method) {
        // On a proxy, either would run without its advice and with none of the bean's fields.
        if (Modifier.isPrivate(method.getModifiers()) || Modifier.isFinal(method.getModifiers())) {
            throw new IllegalArgumentException("A @TrustFunction must not be private or final");
        }
        List<JavaType> parameters = Arrays.stream(method.getGenericParameterTypes())
                .map(JavaType::of)
                .toList();
        List<JavaType> sent =
                parameters.stream().filter(type -> type.raw() != Peer.class).toList();
        sent.forEach(Mappable::check);
        JavaType returned = JavaType.of(method.getGenericReturnType());
        boolean later = returned.raw() == CompletionStage.class || returned.raw() == CompletableFuture.class;
        boolean answers = answers(later ? returned.argument(0) : returned);
        method.setAccessible(true);
        TrustFunction names = requireNonNull(method.getAnnotation(TrustFunction.class));
        add(
                new Mfa(names.module(), names.name().isEmpty() ? method.getName() : names.name(), sent.size()),
                (arguments, peer, deadline) -> {
                    ListIterator<Term> next = arguments.listIterator();
                    Object[] values = parameters.stream()
                            .map(type -> type.raw() == Peer.class
                                    ? peer
                                    : FromTerm.convert(next.next(), type, "Argument " + next.nextIndex()))
                            .toArray();
                    Object result = method.invoke(bean, values);
                    Object value = later
                            ? ((CompletionStage<?>) result)
                                    .toCompletableFuture()
                                    .get()
                            : result;
                    return answers ? value : OK;
                });
    }

    void addServlet(Server server, String name) {
        Servlet servlet = server.servlets().stream()
                .filter(each -> each.name().equals(name))
                .findFirst()
                .orElseThrow(() -> new IllegalArgumentException("No servlet is named '" + name + "'; the server has "
                        + server.servlets().stream().map(Servlet::name).toList()));
        JavaType request = JavaType.of(servlet.requestType());
        Mappable.check(request);
        boolean answers = answers(JavaType.of(servlet.replyType()));
        for (Class<?> type : answers
                ? List.of(servlet.requestType(), servlet.replyType())
                : List.<Class<?>>of(servlet.requestType())) {
            if (MessageType.of(type).demands().needsKeys()) {
                throw new IllegalArgumentException(
                        "Servlet '" + name + "' cannot be exposed: " + type.getSimpleName()
                                + " demands a signature or encryption, which a term cannot carry; call it from a function, as this node");
            }
        }
        add(Mfa.ofServlet(name), (arguments, peer, deadline) -> {
            Object message = FromTerm.convert(arguments.get(0), request, request.toString());
            Object reply = call(server, servlet, servlet.requestType(), message, peer, deadline);
            return answers ? reply : OK;
        });
    }

    /** Puts the message in an unsigned frame, so that it passes the same stages as any other call, and waits. */
    private static <Q> @Nullable Object call(
            Server server, Servlet servlet, Class<Q> type, Object message, Peer peer, Deadline deadline)
            throws InterruptedException, ExecutionException {
        Frame request = Frame.builder()
                .dialect(server.dialect())
                .security(server.security())
                .message(type, type.cast(message))
                .build();
        CompletableFuture<FrameReply> answer =
                server.receiver().receive(FrameCall.of(servlet.name(), request, peer, deadline));
        FrameReply reply;
        try {
            reply = answer.get();
        } finally {
            answer.cancel(false);
        }
        if (!reply.isAccepted()) {
            throw blame(reply.status())
                    .because("servlet '" + servlet.name() + "' answered "
                            + reply.status().label());
        }
        if (reply.frame().isEmpty() || JavaType.of(servlet.replyType()).raw() == Void.class) {
            return null;
        }
        return FrameOpener.builder()
                .security(server.security())
                .maxMessageSize(server.limits().maxMessageSize())
                .build()
                .open(reply.frame().get())
                .message(servlet.replyType());
    }

    /** The server's own load is not held against the peer. */
    private static Fault blame(Status refusal) {
        return switch (refusal) {
            case BUSY, UNAVAILABLE -> Fault.BUSY;
            case TIMEOUT -> Fault.CALL_TIMEOUT;
            case FORBIDDEN, UNAUTHORIZED -> Fault.PERMISSION_DENIED;
            default -> Fault.USER_CODE_ERROR;
        };
    }

    /** Returns whether {@code result} is a value, having checked that it then has a term. */
    private static boolean answers(JavaType result) {
        if (result.raw() == Void.class) {
            return false;
        }
        Mappable.check(result);
        return true;
    }

    Map<Mfa, Body> snapshot() {
        return Map.copyOf(all);
    }
}
