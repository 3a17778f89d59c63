package io.tightbeam.speed.internal.node;

import static java.util.Objects.requireNonNull;

import io.tightbeam.speed.SpeedException;
import io.tightbeam.speed.SpeedService;
import io.tightbeam.speed.internal.format.Json;
import io.tightbeam.speed.internal.format.Payload;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.atomic.AtomicReference;
import org.jspecify.annotations.Nullable;

/**
 * An application's service.
 *
 * @param callers who may call it, or null for all that the node allows
 */
public record Service(SpeedService code, @Nullable Set<String> callers) implements Endpoint {
    public Service {
        requireNonNull(code, "service");
    }

    /** Runs it on this thread, which is interrupted should the request be abandoned meanwhile. */
    void run(String name, Request request) {
        AtomicReference<@Nullable Thread> running = new AtomicReference<>(Thread.currentThread());
        request.onAbandoned(() -> {
            synchronized (running) {
                Optional.ofNullable(running.get()).ifPresent(Thread::interrupt);
            }
        });
        Payload response = request.isAbandoned() ? Payload.empty() : invoke(name, request);
        synchronized (running) {
            running.set(null);
        }
        request.answer(response);
    }

    private Payload invoke(String name, Request request) {
        Object result;
        try {
            result = code.invoke(request);
        } catch (SpeedException e) {
            return Payload.error(e.code(), e.reason());
        } catch (Exception | Error e) {
            if (!request.isAbandoned()) {
                Trouble.LOG
                        .error()
                        .setCause(e)
                        .log("SPEED service '{}' failed on a call from '{}'", name, request.caller());
            }
            return Payload.error(SpeedException.Code.EXECUTION_FAILED, "");
        }
        try {
            return Payload.success(Json.tree(result));
        } catch (RuntimeException | StackOverflowError e) {
            Trouble.LOG.error().log("The result of SPEED service '{}' cannot be sent: {}", name, e.toString());
            return Payload.error(SpeedException.Code.INTERNAL_ERROR, "The result does not map to JSON");
        }
    }
}
