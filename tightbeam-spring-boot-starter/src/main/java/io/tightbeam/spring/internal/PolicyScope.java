package io.tightbeam.spring.internal;

import io.tightbeam.servlet.ExceptionMapper;
import io.tightbeam.servlet.ServletInterceptor;
import io.tightbeam.spring.AppliesTo;
import io.tightbeam.transport.FrameInterceptor;
import io.tightbeam.transport.GatePolicy;
import io.tightbeam.transport.ReceptorPolicy;
import io.tightbeam.transport.RefusalObserver;
import java.util.List;
import java.util.Locale;
import java.util.function.Function;

/** The places that {@link AppliesTo} can name, and the kinds of policy that each takes. */
public enum PolicyScope {
    SERVLETS(
            AppliesTo::servlets,
            GatePolicy.class,
            ReceptorPolicy.class,
            ServletInterceptor.class,
            FrameInterceptor.class,
            RefusalObserver.class,
            ExceptionMapper.class),
    WORKERS(AppliesTo::workers, ReceptorPolicy.class),
    CLIENTS(AppliesTo::clients, GatePolicy.class, ReceptorPolicy.class, FrameInterceptor.class, RefusalObserver.class),
    REPLIES(AppliesTo::replies, GatePolicy.class, ReceptorPolicy.class);

    static final String ALL = "*";

    @SuppressWarnings("ImmutableEnumChecker") // A method reference.
    private final Function<AppliesTo, String[]> attribute;

    @SuppressWarnings("ImmutableEnumChecker") // Made by List.of.
    private final List<Class<?>> kinds;

    PolicyScope(Function<AppliesTo, String[]> attribute, Class<?>... kinds) {
        this.attribute = attribute;
        this.kinds = List.of(kinds);
    }

    List<String> namesIn(AppliesTo scope) {
        return List.of(attribute.apply(scope));
    }

    List<Class<?>> kinds() {
        return kinds;
    }

    String label() {
        return name().toLowerCase(Locale.ROOT);
    }
}
