package io.tightbeam.servlet.internal.dispatch;

import static org.assertj.core.api.Assertions.assertThat;

import io.tightbeam.crypto.Security;
import io.tightbeam.servlet.internal.Handlers;
import io.tightbeam.servlet.internal.Policies;
import io.tightbeam.servlet.internal.ServerContext;
import io.tightbeam.servlet.internal.ServletSpec;
import io.tightbeam.transport.GatePolicy;
import io.tightbeam.transport.RateLimitGate;
import io.tightbeam.transport.Verdict;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.OptionalInt;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;

class StagesTest {
    @Test
    void architecturePageNamesTheStagesInTheOrderTheyRun() throws IOException {
        GatePolicy slow = (frame, call) -> Verdict.accept();
        Policies policies = new Policies(
                List.of(RateLimitGate.of(1, Duration.ofSeconds(1)), slow),
                List.of((call, chain) -> chain.proceed()),
                List.of());
        ServletSpec<Object, Object> servlet = new ServletSpec<>(
                "a",
                Object.class,
                null,
                Object.class,
                null,
                new Handlers(Map.of(), false),
                List.of(),
                List.of(message -> Verdict.accept()),
                List.of(),
                List.of(),
                false,
                false,
                false,
                false,
                null,
                OptionalInt.empty(),
                null);
        ServerContext unused = new ServerContext(
                null, null, null, null, null, null, Security.none(), null, null, null, null, null, null, null, null);
        String page = Files.readString(Path.of(System.getProperty("tightbeam.root"), "docs", "architecture.md"));

        assertThat(Pattern.compile("(?m)^\\| `(\\w+Stage)`")
                        .matcher(page)
                        .results()
                        .map(row -> row.group(1)))
                .containsExactlyElementsOf(Stages.hosted(unused, servlet, policies, null).unary().stream()
                        .map(stage -> stage.getClass().getSimpleName())
                        .toList());
    }
}
