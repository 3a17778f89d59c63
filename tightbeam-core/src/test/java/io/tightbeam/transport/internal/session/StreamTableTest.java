package io.tightbeam.transport.internal.session;

import static org.assertj.core.api.Assertions.assertThat;

import io.tightbeam.der.internal.Slice;
import io.tightbeam.transport.internal.wire.ConnectionParameters;
import io.tightbeam.transport.internal.wire.Envelope;
import io.tightbeam.transport.internal.wire.MuxLimits;
import java.util.Random;
import java.util.TreeMap;
import org.junit.jupiter.api.Test;

class StreamTableTest {
    private static final class Numbered extends MuxStream {
        Numbered(long id) {
            super(TERMS);
            this.id = id;
        }

        @Override
        Envelope wrap(Slice payload, boolean first, boolean last) {
            throw new AssertionError();
        }

        @Override
        void expire() {}
    }

    private static final ConnectionParameters TERMS = new ConnectionParameters(
            null, null, MuxLimits.OFFERED, MuxLimits.OFFERED, ConnectionParameters.Multiplexing.ON);

    @Test
    void behavesAsASortedMapDoes() {
        var random = new Random(7);
        var table = new StreamTable<Numbered>();
        var model = new TreeMap<Long, Numbered>();
        for (int step = 0; step < 20_000; step++) {
            long id = (long) random.nextInt(600) << 20;
            assertThat(table.get(id)).isSameAs(model.get(id));
            // One that was never added takes nothing with it, even under a known id.
            table.remove(new Numbered(id));
            if (model.containsKey(id)) {
                table.remove(model.remove(id));
            } else {
                model.put(id, new Numbered(id));
                table.add(model.get(id));
            }
            assertThat(table.size()).isEqualTo(model.size());
        }
        assertThat(table.snapshot()).containsExactlyElementsOf(model.values());
    }
}
