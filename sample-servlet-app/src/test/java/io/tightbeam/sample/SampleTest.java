package io.tightbeam.sample;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.tightbeam.spring.TightbeamTemplate;
import io.tightbeam.transport.CallException;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.springframework.beans.factory.annotation.Autowired;
import org.springframework.boot.test.context.SpringBootTest;

@SpringBootTest(
        properties = {"tightbeam.server.port=0", "tightbeam.clients.self.address=127.0.0.1:${local.tightbeam.port}"})
class SampleTest {
    @Autowired
    TightbeamTemplate template;

    @Test
    void calcAnswersEachAlternative() {
        assertThat(calculate(new Calculation.Add(2, 3))).isEqualTo(5);
        assertThat(calculate(new Calculation.Multiply(-4, 3))).isEqualTo(-12);
        assertThat(calculate(new Calculation.Divide(7, 2))).isEqualTo(3);
    }

    @Test
    void calcRefusesWhatHasNoResult() {
        for (Calculation calculation : List.of(
                new Calculation.Add(Long.MAX_VALUE, 1),
                new Calculation.Divide(1, 0),
                new Calculation.Divide(Long.MIN_VALUE, -1))) {
            assertThatThrownBy(() -> calculate(calculation))
                    .isInstanceOf(CallException.class)
                    .hasMessageStartingWith("invalid");
        }
    }

    @Test
    void concurrentPingsAreEachCountedOnce() {
        List<CompletableFuture<Pong>> replies = IntStream.range(0, 50)
                .mapToObj(i -> template.callAsync("self", "ping", new Ping("hi"), Pong.class))
                .toList();
        assertThat(replies.stream().map(CompletableFuture::join))
                .containsExactlyInAnyOrderElementsOf(IntStream.rangeClosed(1, 50)
                        .mapToObj(count -> new Pong("HI", count))
                        .toList());
    }

    private long calculate(Calculation calculation) {
        return template.call("self", "calc", calculation, Long.class);
    }
}
