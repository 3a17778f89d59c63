package io.tightbeam.spring.internal.security;

import io.tightbeam.internal.util.Futures;
import io.tightbeam.servlet.Exchange;
import io.tightbeam.servlet.ServletInterceptor;
import io.tightbeam.servlet.internal.dispatch.ServerExchange;
import io.tightbeam.transport.Peer;
import io.tightbeam.transport.Status;
import io.tightbeam.transport.Verdict;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.Flow;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;
import org.springframework.security.access.AccessDeniedException;
import org.springframework.security.authentication.AnonymousAuthenticationToken;
import org.springframework.security.authentication.AuthenticationServiceException;
import org.springframework.security.authentication.InsufficientAuthenticationException;
import org.springframework.security.core.Authentication;
import org.springframework.security.core.AuthenticationException;
import org.springframework.security.core.authority.AuthorityUtils;

/**
 * Runs interceptors and the handler as the call's signer, or else as its peer.
 *
 * @param isCaller false for a peer that may be a gateway, whose authority an unsigned call must not borrow
 */
public record Authenticator(SecurityContexts contexts, Accounts accounts, Predicate<Peer> isCaller)
        implements ServletInterceptor {
    @Override
    public CompletionStage<@Nullable Object> intercept(Object request, Exchange exchange, Chain chain)
            throws Exception {
        if (!(request instanceof Flow.Publisher && exchange instanceof ServerExchange stream)) {
            return proceedAsCaller(request, exchange, chain);
        }
        // A stream opens with no frame, so its signer is known only once the first has been verified.
        return stream.whenSignerKnown().thenCompose(known -> {
            try {
                return proceedAsCaller(request, exchange, chain);
            } catch (Exception e) {
                return CompletableFuture.failedFuture(e);
            }
        });
    }

    private CompletionStage<@Nullable Object> proceedAsCaller(Object request, Exchange exchange, Chain chain)
            throws Exception {
        Optional<Authentication> caller = exchange.signer()
                .map(signer -> accounts.authenticate(signer, true))
                .or(() -> exchange.peer()
                        .certificate()
                        .filter(peer -> isCaller.test(exchange.peer()))
                        .map(peer -> accounts.authenticate(peer, false)));
        CompletionStage<@Nullable Object> reply = contexts.as(
                        caller.orElseGet(Authenticator::anonymous), () -> chain.proceed(request))
                .call();
        return caller.isPresent() ? reply : reply.exceptionallyCompose(Authenticator::askToAuthenticate);
    }

    @Override
    public boolean isNonBlocking() {
        return accounts.isNonBlocking();
    }

    /** Maps Spring Security's refusals, whose own messages stay in this process. A broken user store is a failure. */
    public static Optional<Verdict> refusalFor(Throwable failure) {
        if (failure instanceof AccessDeniedException) {
            return Optional.of(Verdict.refuse(Status.FORBIDDEN, "Access is denied"));
        }
        return failure instanceof AuthenticationException && !(failure instanceof AuthenticationServiceException)
                ? Optional.of(Verdict.refuse(Status.UNAUTHORIZED, "The caller is not authenticated"))
                : Optional.empty();
    }

    private static Authentication anonymous() {
        return new AnonymousAuthenticationToken(
                "tightbeam", "anonymousUser", AuthorityUtils.createAuthorityList("ROLE_ANONYMOUS"));
    }

    private static CompletionStage<@Nullable Object> askToAuthenticate(Throwable thrown) {
        Throwable failure = Futures.unwrap(thrown);
        return CompletableFuture.failedFuture(
                failure instanceof AccessDeniedException
                        ? new InsufficientAuthenticationException("The call is anonymous", failure)
                        : failure);
    }
}
