package io.tightbeam.frame.internal.body;

import static org.assertj.core.api.Assertions.assertThat;

import io.tightbeam.der.Codec;
import io.tightbeam.der.DerReader;
import io.tightbeam.der.DerWriter;
import io.tightbeam.der.EncodedWith;
import io.tightbeam.der.Tags;
import io.tightbeam.der.internal.Slice;
import io.tightbeam.frame.Beamable;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.junit.jupiter.api.Test;

class MessageTypeTest {
    @Beamable(confidential = true)
    record Secret(String text) {}

    record Page<T>(List<T> items) {}

    record Bounded<T extends Secret>(T value) {}

    record Id<T>(long value) {}

    @EncodedWith(WrappedCodec.class)
    record Wrapped(Map<String, Secret[]> secrets) {}

    record Types(Page<Secret> secrets, Page<String> texts, Id<Secret> phantom, List<Wrapped> opaque) {}

    public static final class WrappedCodec implements Codec<Wrapped> {
        @Override
        public Set<Integer> tags() {
            return Set.of(Tags.INTEGER);
        }

        @Override
        public void write(Wrapped value, DerWriter out) {
            out.writeLong(0);
        }

        @Override
        public Wrapped read(DerReader in) {
            throw in.error("Never read");
        }
    }

    private static MessageType<?> component(int index) {
        return MessageType.of(Types.class.getRecordComponents()[index].getGenericType());
    }

    @Test
    @SuppressWarnings("unchecked")
    void genericTypeIsEncodedAndProtectedAsItsArgumentsDemand() {
        var secrets = (MessageType<Page<Secret>>) component(0);
        Page<Secret> page = new Page<>(List.of(new Secret("x")));

        assertThat(secrets.decode(Slice.of(secrets.codec().encode(page)))).isEqualTo(page);
        assertThat(secrets.name()).isEqualTo("Page<Secret>");
        assertThat(secrets.demands().confidential()).isTrue();
        assertThat(component(1).isPlain()).isTrue();
    }

    @Test
    void demandsAreFoundBehindBoundsUnusedArgumentsAndCustomCodecs() {
        assertThat(List.of(MessageType.of(Bounded.class), component(2), component(3)))
                .allMatch(type -> type.demands().confidential());
    }
}
