package io.tightbeam.spring.internal;

import java.lang.invoke.MethodType;
import java.lang.reflect.Method;
import java.util.Arrays;
import java.util.stream.Collectors;
import org.springframework.core.ResolvableType;

/**
 * The types that a handler or client method exchanges, with primitives boxed.
 *
 * @param extra whether the method takes its optional second parameter
 * @param in what the request comes in
 * @param out what the reply comes in
 */
public record Signature(ResolvableType request, ResolvableType reply, boolean extra, Carrier in, Carrier out) {
    /** Reads {@code method} as {@code owner} inherits it; {@code optional} is the second parameter it may have. */
    public static Signature of(Method method, Class<?> owner, Class<?> optional) {
        Class<?>[] parameters = method.getParameterTypes();
        boolean extra = parameters.length == 2 && parameters[1] == optional;
        if ((parameters.length != 1 && !extra) || parameters[0] == optional) {
            throw new SetupException(
                    describe(method) + " does not take exactly one message",
                    "Give it one parameter for the message or Frame, then optionally one of type "
                            + optional.getSimpleName() + "; put several values in a record");
        }
        ResolvableType returned = ResolvableType.forMethodReturnType(method, owner);
        ResolvableType taken = ResolvableType.forMethodParameter(method, 0, owner);
        Carrier in = Carrier.of(taken.toClass());
        Carrier out = Carrier.of(returned.toClass());
        if (in != Carrier.NONE && !in.isStream()) {
            throw new SetupException(
                    describe(method) + " takes a " + taken.toClass().getSimpleName(),
                    "Take the message itself, or a Flow.Publisher or Flux of messages");
        }
        if (out.isStream() && !in.isStream()) {
            throw new SetupException(
                    describe(method) + " returns a stream for a single request",
                    "Take a Flow.Publisher or Flux too; it may hold just one message");
        }
        return new Signature(known(in.content(taken), method), known(out.content(returned), method), extra, in, out);
    }

    /** Returns whether the method takes a message and gives its reply, with nothing around either. */
    public boolean isPlain() {
        return in == Carrier.NONE && out == Carrier.NONE;
    }

    /** Returns a method as messages name it, such as {@code PaymentServlet.pay(Payment)}. */
    public static String describe(Method method) {
        return Arrays.stream(method.getParameterTypes())
                .map(Class::getSimpleName)
                .collect(Collectors.joining(
                        ", ", method.getDeclaringClass().getSimpleName() + "." + method.getName() + "(", ")"));
    }

    private static ResolvableType known(ResolvableType type, Method method) {
        Class<?> resolved = type.resolve();
        if (resolved == null) {
            throw new SetupException(
                    describe(method) + " leaves the type of its message or reply open",
                    "Name the type, as in CompletableFuture<Receipt>");
        }
        return resolved.isPrimitive()
                ? ResolvableType.forClass(MethodType.methodType(resolved).wrap().returnType())
                : type;
    }
}
