package io.tightbeam.spring.internal;

import java.lang.invoke.MethodType;
import java.lang.reflect.Method;
import java.util.Arrays;
import java.util.concurrent.CompletionStage;
import java.util.stream.Collectors;
import org.springframework.core.ResolvableType;

/**
 * The types that a handler or client method exchanges, with primitives boxed.
 *
 * @param extra whether the method takes its optional second parameter
 * @param async whether the reply comes as a stage
 */
public record Signature(ResolvableType request, ResolvableType reply, boolean extra, boolean async) {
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
        boolean async = CompletionStage.class.isAssignableFrom(returned.toClass());
        return new Signature(
                known(ResolvableType.forMethodParameter(method, 0, owner), method),
                known(async ? returned.as(CompletionStage.class).getGeneric(0) : returned, method),
                extra,
                async);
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
