package io.tightbeam.spring.internal.server;

import io.tightbeam.servlet.Exchange;
import io.tightbeam.spring.Handler;
import io.tightbeam.spring.internal.SetupException;
import io.tightbeam.spring.internal.Signature;
import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.MethodType;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.lang.reflect.Proxy;
import java.lang.reflect.UndeclaredThrowableException;
import java.util.Arrays;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.springframework.aop.framework.AopProxyUtils;
import org.springframework.aop.support.AopUtils;
import org.springframework.core.MethodIntrospector;
import org.springframework.core.annotation.AnnotatedElementUtils;
import org.springframework.util.ReflectionUtils;

/** The one {@link Handler} method of a bean. */
record HandlerMethod(String bean, Method method, Signature signature, boolean nonBlocking) {
    static HandlerMethod find(String bean, Class<?> type) {
        Map<Method, Handler> found = MethodIntrospector.selectMethods(type, (MethodIntrospector.MetadataLookup<Handler>)
                method -> AnnotatedElementUtils.findMergedAnnotation(method, Handler.class));
        if (found.isEmpty()) {
            throw new SetupException(
                    "Bean '" + bean + "' (" + type.getName() + ") has no @Handler method",
                    "Put @Handler on the method that takes its messages");
        }
        if (found.size() > 1) {
            throw new SetupException(
                    "Bean '" + bean + "' has several @Handler methods: "
                            + found.keySet().stream()
                                    .map(Signature::describe)
                                    .sorted()
                                    .toList(),
                    "Keep one; to take several kinds of message, give it a sealed interface");
        }
        Map.Entry<Method, Handler> only = found.entrySet().iterator().next();
        Method method = only.getKey();
        if (Modifier.isStatic(method.getModifiers())) {
            throw new SetupException(
                    "Handler " + Signature.describe(method) + " is static", "Make it an instance method");
        }
        return new HandlerMethod(
                bean,
                method,
                Signature.of(method, type, Exchange.class),
                only.getValue().nonBlocking());
    }

    /** Returns this method on {@code instance}, which may be a proxy. A handler without an exchange ignores it. */
    Bound bindTo(Object instance) {
        Method invocable = invocableOn(instance);
        ReflectionUtils.makeAccessible(invocable);
        try {
            MethodHandle handle =
                    MethodHandles.lookup().unreflect(invocable).asFixedArity().bindTo(instance);
            if (!signature.extra()) {
                handle = MethodHandles.dropArguments(handle, 1, Exchange.class);
            }
            return new Bound(handle.asType(MethodType.methodType(Object.class, Object.class, Exchange.class)));
        } catch (IllegalAccessException e) {
            throw new SetupException(
                    "Handler " + Signature.describe(method) + " is not accessible", "Open its package", e);
        }
    }

    private Method invocableOn(Object instance) {
        if (Proxy.isProxyClass(instance.getClass())) {
            Class<?> target = AopProxyUtils.ultimateTargetClass(instance);
            Method implementation = AopUtils.getMostSpecificMethod(method, target);
            return Arrays.stream(instance.getClass().getInterfaces())
                    .flatMap(type -> Arrays.stream(type.getMethods()))
                    .filter(candidate ->
                            AopUtils.getMostSpecificMethod(candidate, target).equals(implementation))
                    .findFirst()
                    .orElseThrow(() -> outOfReach(
                            "Declare it in an interface of the bean, or set spring.aop.proxy-target-class=true"));
        }
        // Called on a subclass proxy, such a method would skip the advice and see none of the bean's fields.
        if (AopUtils.isCglibProxy(instance) && (method.getModifiers() & (Modifier.PRIVATE | Modifier.FINAL)) != 0) {
            throw outOfReach("Make it neither private nor final");
        }
        if (AopUtils.isCglibProxy(instance)
                && (method.getModifiers() & (Modifier.PUBLIC | Modifier.PROTECTED)) == 0
                && !method.getDeclaringClass()
                        .getPackageName()
                        .equals(instance.getClass().getPackageName())) {
            throw outOfReach("Make it public or protected, since it is inherited from another package");
        }
        return method;
    }

    private SetupException outOfReach(String action) {
        return new SetupException(
                "Handler " + Signature.describe(method) + " cannot be called through the proxy of bean '" + bean + "'",
                action);
    }

    record Bound(MethodHandle handle) {
        @Nullable
        Object invoke(Object message, @Nullable Exchange exchange) throws Exception {
            try {
                return (Object) handle.invokeExact(message, exchange);
            } catch (Exception | Error e) {
                throw e;
            } catch (Throwable e) {
                throw new UndeclaredThrowableException(e);
            }
        }
    }
}
