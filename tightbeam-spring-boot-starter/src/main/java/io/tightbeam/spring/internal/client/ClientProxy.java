package io.tightbeam.spring.internal.client;

import static java.util.Objects.requireNonNull;

import io.tightbeam.spring.TightbeamClient;
import io.tightbeam.spring.internal.SetupException;
import io.tightbeam.spring.internal.Signature;
import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodHandles;
import java.lang.reflect.InvocationHandler;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.lang.reflect.Proxy;
import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.springframework.util.ClassUtils;
import org.springframework.util.ReflectionUtils;

/** Implements a {@link TightbeamClient} interface. */
final class ClientProxy implements InvocationHandler {
    @FunctionalInterface
    interface Invoker {
        @Nullable
        Object invoke(Object proxy, Object[] arguments) throws Throwable;
    }

    private static final Object[] NO_ARGUMENTS = {};

    private final Map<Method, Invoker> invokers = new HashMap<>();

    private ClientProxy(Class<?> type, TightbeamClient annotation, Clients clients) {
        String text = type.getSimpleName() + "[client " + annotation.name() + "]";
        invokers.put(ClassUtils.getMethod(Object.class, "toString"), (proxy, arguments) -> text);
        invokers.put(
                ClassUtils.getMethod(Object.class, "hashCode"), (proxy, arguments) -> System.identityHashCode(proxy));
        invokers.put(
                ClassUtils.getMethod(Object.class, "equals", Object.class),
                (proxy, arguments) -> proxy == arguments[0]);
        for (Method method : type.getMethods()) {
            if (method.isDefault()) {
                invokers.put(method, asWritten(method));
            } else if (!Modifier.isStatic(method.getModifiers()) && !ReflectionUtils.isObjectMethod(method)) {
                invokers.put(method, new ClientMethod(type, method, annotation, clients));
            }
        }
    }

    static <T> T create(Class<T> type, TightbeamClient annotation, Clients clients) {
        InvocationHandler handler = new ClientProxy(type, annotation, clients);
        return type.cast(Proxy.newProxyInstance(type.getClassLoader(), new Class<?>[] {type}, handler));
    }

    /** {@link InvocationHandler#invokeDefault} would refuse a package-private interface. */
    private static Invoker asWritten(Method method) {
        Class<?> owner = method.getDeclaringClass();
        if (!owner.getModule().isOpen(owner.getPackageName(), ClientProxy.class.getModule())) {
            return (proxy, arguments) -> InvocationHandler.invokeDefault(proxy, method, arguments);
        }
        try {
            MethodHandle body = MethodHandles.privateLookupIn(owner, MethodHandles.lookup())
                    .unreflectSpecial(method, owner)
                    .asFixedArity()
                    .asSpreader(Object[].class, method.getParameterCount());
            return (proxy, arguments) -> body.invoke(proxy, arguments);
        } catch (IllegalAccessException e) {
            throw new SetupException(Signature.describe(method) + " is not accessible", "Open its package", e);
        }
    }

    @Override
    public @Nullable Object invoke(Object proxy, Method method, Object @Nullable [] arguments) throws Throwable {
        return requireNonNull(invokers.get(method)).invoke(proxy, arguments == null ? NO_ARGUMENTS : arguments);
    }
}
