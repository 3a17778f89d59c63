package io.tightbeam.rust.internal;

import static org.assertj.core.api.Assertions.assertThat;

import io.tightbeam.colony.internal.StatusCode;
import io.tightbeam.colony.internal.WorkRequest;
import io.tightbeam.der.Codec;
import io.tightbeam.frame.Frame;
import io.tightbeam.testing.fuzz.Parser;
import io.tightbeam.transport.Deadline;
import io.tightbeam.transport.internal.call.CallChannel;
import io.tightbeam.transport.internal.call.OutboundCall;
import io.tightbeam.transport.internal.call.Outcome;
import io.tightbeam.transport.internal.spi.Dialect;
import java.lang.reflect.Proxy;
import java.time.Clock;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** What a gateway answers to a call. */
public final class FuzzedGateway {
    private FuzzedGateway() {}

    /** Whatever the answer, the call is completed once, and has a reply only if it was accepted. */
    public static Parser parser(Dialect dialect, Frame frame) {
        byte[] seed = Codec.of(WorkRequest.Reply.class)
                .encode(new WorkRequest.Reply(
                        new StatusCode(0), Optional.of(frame.encode()), Optional.empty(), Optional.empty()));
        assertThat(replies(dialect, frame, seed)).containsExactly(frame);
        return Parser.of(
                "gateway's answer",
                List.of(seed),
                answer -> assertThat(replies(dialect, frame, answer)).hasSize(1));
    }

    private static List<Frame> replies(Dialect dialect, Frame request, byte[] answer) {
        Frame response = Frame.builder().id("a").order(1).messageBytes(answer).build();
        CallChannel gateway = (CallChannel) Proxy.newProxyInstance(
                CallChannel.class.getClassLoader(), new Class<?>[] {CallChannel.class}, (proxy, send, arguments) -> {
                    ((OutboundCall) arguments[0]).complete(Outcome.ACCEPTED, response, null);
                    return null;
                });
        List<Frame> replies = new ArrayList<>();
        new GatewayChannel(gateway, dialect.frames(), Clock.systemUTC())
                .send(new OutboundCall(
                        "payments", request, Deadline.after(Duration.ofHours(1)), Map.of(), (outcome, reply, peer) -> {
                            assertThat(reply == null || outcome.isAccepted()).isTrue();
                            replies.add(reply);
                        }));
        return replies;
    }
}
