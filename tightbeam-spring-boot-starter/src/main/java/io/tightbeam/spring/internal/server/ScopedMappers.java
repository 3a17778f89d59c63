package io.tightbeam.spring.internal.server;

import io.tightbeam.internal.util.Futures;
import io.tightbeam.servlet.ExceptionMapper;
import io.tightbeam.servlet.Exchange;
import io.tightbeam.servlet.ServletInterceptor;
import io.tightbeam.servlet.StatusException;
import io.tightbeam.transport.Verdict;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import org.jspecify.annotations.Nullable;

/** Gives one servlet's own mappers their say on a failure before the server's have theirs. */
record ScopedMappers(List<ExceptionMapper> mappers) implements ServletInterceptor {
    @Override
    public CompletionStage<@Nullable Object> intercept(Object request, Exchange exchange, Chain chain) {
        return chain.proceed(request)
                .exceptionallyCompose(thrown -> CompletableFuture.failedFuture(map(Futures.unwrap(thrown))));
    }

    private Throwable map(Throwable failure) {
        if (failure instanceof StatusException) {
            return failure;
        }
        for (ExceptionMapper mapper : mappers) {
            Verdict verdict = mapper.map(failure).orElse(Verdict.accept());
            if (!verdict.isAccepted()) {
                return new StatusException(verdict.status(), verdict.reason(), failure);
            }
        }
        return failure;
    }

    @Override
    public boolean isNonBlocking() {
        return true;
    }
}
