package io.tightbeam.transport.internal.wire;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.tightbeam.der.DerException;
import io.tightbeam.der.DerReader;
import io.tightbeam.der.DerWriter;
import io.tightbeam.transport.internal.call.ServletNames;
import org.junit.jupiter.api.Test;

class TargetsTest {
    @Test
    void namesThatShareASlotAreNotConfused() {
        for (int i = 0; i < 4000; i++) {
            String name = (1000 + i / 2 % 1000) + "-with-the-same-ending";
            DerWriter out = new DerWriter().writeLong(i);
            Targets.write(name, out);
            DerReader in = new DerReader(out.toByteArray());
            in.readLong();

            assertThat(Targets.read(in)).isEqualTo(name);
            assertThat(in.hasNext()).isFalse();
        }
    }

    @Test
    void aTargetThatIsNoNameIsForeignAndOneThatIsNoTextIsRefused() {
        byte[] target = new DerWriter().writeString(ServletNames.toUrn("../x")).toByteArray();
        assertThat(Targets.read(new DerReader(target))).isEqualTo(ServletNames.FOREIGN);

        target[target.length - 1] = (byte) 0xff;
        assertThatThrownBy(() -> Targets.read(new DerReader(target))).isInstanceOf(DerException.class);
    }
}
