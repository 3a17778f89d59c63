package io.tightbeam.spring.internal.security;

import io.tightbeam.spring.internal.server.ContextCarrier;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import org.springframework.security.concurrent.DelegatingSecurityContextCallable;
import org.springframework.security.core.Authentication;
import org.springframework.security.core.context.SecurityContext;
import org.springframework.security.core.context.SecurityContextHolderStrategy;

/** Runs work under a security context, and afterwards puts back what the thread had. */
public record SecurityContexts(SecurityContextHolderStrategy strategy) implements ContextCarrier {
    @Override
    public <T> Callable<T> carry(Callable<T> work) {
        return as(strategy.getContext().getAuthentication(), work);
    }

    /** The context is a new one, so that no thread can change another's. */
    <T> Callable<T> as(@Nullable Authentication caller, Callable<T> work) {
        SecurityContext context = strategy.createEmptyContext();
        context.setAuthentication(caller);
        DelegatingSecurityContextCallable<T> secured = new DelegatingSecurityContextCallable<>(work, context);
        secured.setSecurityContextHolderStrategy(strategy);
        return secured;
    }
}
