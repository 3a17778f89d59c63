package io.tightbeam.semp.internal.net;

import static org.assertj.core.api.Assertions.assertThat;

import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.util.List;
import java.util.function.Function;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class RaceTest {
    @Test
    void theTwoFamiliesTakeTurns() {
        Function<String, List<InetAddress>> ips = text -> Stream.of(text.split(" "))
                .map(ip -> new InetSocketAddress(ip, 0).getAddress())
                .toList();
        assertThat(Race.alternating(ips.apply("::1 ::2 ::3 ::1 127.0.0.1 127.0.0.2")))
                .isEqualTo(ips.apply("::1 127.0.0.1 ::2 127.0.0.2 ::3"));
    }
}
