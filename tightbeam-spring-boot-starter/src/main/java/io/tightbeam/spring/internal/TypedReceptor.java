package io.tightbeam.spring.internal;

import io.tightbeam.transport.ReceptorPolicy;
import io.tightbeam.transport.Verdict;
import java.util.Arrays;

/** A receptor bean, which sees only messages of its {@code type}: one alternative of a sealed interface, perhaps. */
public record TypedReceptor(String bean, Class<?> type, ReceptorPolicy<Object> policy)
        implements ReceptorPolicy<Object> {
    /** Returns whether a message declared as {@code message} can be one that this judges. */
    public boolean fits(Class<?> message) {
        return type.isAssignableFrom(message)
                || message.isAssignableFrom(type)
                || (message.isSealed()
                        && Arrays.stream(message.getPermittedSubclasses()).anyMatch(this::fits));
    }

    @Override
    public Verdict evaluate(Object message) {
        return type.isInstance(message) ? policy.evaluate(message) : Verdict.accept();
    }

    @Override
    public boolean isNonBlocking() {
        return policy.isNonBlocking();
    }
}
