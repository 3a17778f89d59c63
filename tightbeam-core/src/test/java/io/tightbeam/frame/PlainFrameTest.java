package io.tightbeam.frame;

import static org.assertj.core.api.Assertions.assertThat;

import io.tightbeam.crypto.Security;
import io.tightbeam.frame.internal.FrameAccess;
import io.tightbeam.frame.internal.FrameDialect;
import io.tightbeam.frame.internal.body.MessageType;
import java.time.Clock;
import java.time.Instant;
import java.time.ZoneOffset;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class PlainFrameTest {
    private static final Clock CLOCK = Clock.fixed(Instant.ofEpochSecond(1_800_000_000), ZoneOffset.UTC);

    @Beamable(prioritized = true)
    record Urgent() {}

    @Beamable(minVersion = Version.V1)
    record Recent() {}

    record Holder(Urgent inner) {}

    @ParameterizedTest
    @ValueSource(ints = {0, 90, 127, 128, 256, 65_536, 100_000})
    void theShortWayGivesTheBytesThatABuilderDoes(int size) {
        var type = MessageType.of(byte[].class);
        byte[] message = new byte[size];

        Frame request = FrameAccess.get().plainRequest(FrameDialect.STANDARD, Clock.systemUTC(), type, message);
        Frame reply = FrameAccess.get().plainReply(request, CLOCK, type, message);

        assertThat(request)
                .isEqualTo(Frame.builder()
                        .id(request.id())
                        .order(request.order())
                        .message(message)
                        .build());
        assertThat(reply)
                .isEqualTo(FrameAccess.get()
                        .replyTo(request, CLOCK, Security::none)
                        .message(message)
                        .build());
    }

    @ParameterizedTest
    @ValueSource(classes = {Urgent.class, Recent.class, Holder.class})
    void aTypeWithAnyDemandIsNotPlain(Class<?> type) {
        assertThat(MessageType.of(type).isPlain()).isFalse();
    }
}
