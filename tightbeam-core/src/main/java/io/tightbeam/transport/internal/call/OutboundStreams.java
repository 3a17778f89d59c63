package io.tightbeam.transport.internal.call;

import java.util.concurrent.Flow;
import java.util.function.Consumer;

/**
 * The streaming parts of an outbound call. The transport signals them on its own threads, so they must not block.
 *
 * @param body subscribed to once the call is on a connection, after which the call cannot move to another
 * @param replies given the reply chunks of a duplex call. They always end in {@code onComplete}; the call's own
 *     completion follows, and says whether that was all of them
 */
public record OutboundStreams(CallKind kind, Flow.Publisher<byte[]> body, Consumer<Flow.Publisher<byte[]>> replies) {}
