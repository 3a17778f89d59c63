package io.tightbeam.transport;

import static io.tightbeam.testing.Calls.result;
import static org.assertj.core.api.Assertions.assertThat;

import io.tightbeam.frame.Frame;
import io.tightbeam.transport.internal.call.Outcome;
import org.junit.jupiter.api.Test;

class SingleFlightTransportTest extends TcpTransportTest {
    @Override
    protected boolean multiplexed() {
        return false;
    }

    @Override
    protected int largestMessage() {
        return 127 * 1024;
    }

    @Test
    void nextCallSucceedsAfterAnOversizedRequestOrReply() {
        Frame oversized = frame(new byte[128 * 1024]);
        handler = call -> call.reply(Outcome.ACCEPTED, oversized);

        assertThat(result(send(oversized)).outcome().status()).isEqualTo(Status.INVALID);
        assertThat(result(send(frame("x"))).outcome().status()).isEqualTo(Status.FAILED);

        connect();
        assertThat(listener.connections()).isOne();
    }
}
