package io.tightbeam.speed.internal.node;

import io.tightbeam.speed.SpeedException;
import io.tightbeam.speed.SpeedRequest;
import io.tightbeam.speed.internal.format.EnvelopeType;
import io.tightbeam.speed.internal.format.Json;
import io.tightbeam.speed.internal.format.Payload;
import io.tightbeam.transport.Deadline;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.JsonNode;

/** A call that has arrived. It ends once, by an answer or by being abandoned. Thread-safe. */
public final class Request implements SpeedRequest {
    final CompletableFuture<@Nullable Void> ended = new CompletableFuture<>();

    private final String caller;
    private final String id;
    private final Payload payload;
    private final Deadline deadline;
    private final Post post;
    private final AtomicBoolean open = new AtomicBoolean(true);
    private final CompletableFuture<@Nullable Void> abandoned = new CompletableFuture<>();

    Request(String caller, String id, Payload payload, Deadline deadline, Post post) {
        this.caller = caller;
        this.id = id;
        this.payload = payload;
        this.deadline = deadline;
        this.post = post;
    }

    /** Sends the response, unless the request has ended. */
    public void answer(Payload response) {
        if (open.compareAndSet(true, false)) {
            end(response);
        }
    }

    /** Ends the request before its service has, with {@code response} if the caller should be told. */
    public void abandon(@Nullable Payload response) {
        if (open.compareAndSet(true, false)) {
            abandoned.complete(null);
            end(response);
        }
    }

    private void end(@Nullable Payload response) {
        if (response != null) {
            post.answer(caller, EnvelopeType.SPC_RESPONSE, response.with(Payload.REQUEST_ID, id));
        }
        ended.complete(null);
    }

    public boolean isAbandoned() {
        return abandoned.isDone();
    }

    /** Runs {@code action} once the request is abandoned, or now if it has been. */
    public void onAbandoned(Runnable action) {
        abandoned.thenRun(action);
    }

    public Payload payload() {
        return payload;
    }

    @Override
    public String caller() {
        return caller;
    }

    @Override
    public Deadline deadline() {
        return deadline;
    }

    @Override
    public <T> T arguments(Class<T> type) {
        return required(payload.json().path("arguments"), type, "the arguments");
    }

    @Override
    public <T> T get(String name, Class<T> type) {
        return required(payload.json().path("arguments").path(name), type, "argument '" + name + "'");
    }

    private static <T> T required(JsonNode json, Class<T> type, String what) {
        T value = Json.value(json, type, SpeedException.Code.INVALID_ARGUMENTS, what);
        if (value == null) {
            throw new SpeedException(SpeedException.Code.INVALID_ARGUMENTS, "The call lacks " + what);
        }
        return value;
    }
}
