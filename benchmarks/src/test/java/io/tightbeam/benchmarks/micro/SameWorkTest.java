package io.tightbeam.benchmarks.micro;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import org.junit.jupiter.api.Test;

class SameWorkTest {
    @Test
    void everyCodecGivesTheOrderBackAndBouncyCastleWritesOurBytes() throws Exception {
        CodecBenchmark codecs = new CodecBenchmark();

        assertThat(List.of(codecs.tightbeam(), codecs.bouncyCastle())).containsOnly(codecs.order);
        assertThat(codecs.protobuf()).isEqualTo(codecs.proto());
        assertThat(new CodecBenchmark().bouncyCastleBytes()).isEqualTo(new CodecBenchmark().tightbeamBytes());
    }

    @Test
    void everySealGivesTheMessageBack() throws Exception {
        SealBenchmark seals = new SealBenchmark();

        assertThat(List.of(
                        seals.defaultProfile(new SealBenchmark.OnSecp256k1()),
                        seals.standardProfile(new SealBenchmark.OnP256()),
                        seals.primitives(new SealBenchmark.Primitives()),
                        seals.nimbus(new SealBenchmark.Jose())))
                .containsOnly(SealBenchmark.MESSAGE);
    }
}
