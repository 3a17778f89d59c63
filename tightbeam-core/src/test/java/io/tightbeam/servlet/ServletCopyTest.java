package io.tightbeam.servlet;

import static org.assertj.core.api.Assertions.assertThat;

import io.tightbeam.servlet.internal.ServletSpec;
import io.tightbeam.transport.RestartPolicy;
import io.tightbeam.transport.Verdict;
import java.lang.reflect.RecordComponent;
import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;
import org.junit.jupiter.api.Test;

class ServletCopyTest {
    @Test
    void copyKeepsEverySettingAndLeavesTheOriginalAlone() throws ReflectiveOperationException {
        Servlet full = Servlet.builder("full", String.class, Long.class)
                .gate((frame, call) -> Verdict.accept())
                .receptor(text -> Verdict.accept())
                .interceptor((request, exchange, chain) -> chain.proceed(request))
                .frameInterceptor((call, chain) -> chain.proceed())
                .nonBlocking()
                .idempotent()
                .ordered()
                .replayChecked()
                .restart(RestartPolicy.never())
                .port(1)
                .handle((text, exchange) -> 1L);
        for (RecordComponent setting : ServletSpec.class.getRecordComponents()) {
            assertThat(setting.getAccessor().invoke(full.spec))
                    .as("%s must be set above, to show that it is copied", setting.getName())
                    .isNotIn(null, false, List.of(), Optional.empty(), OptionalInt.empty());
        }

        assertThat(full.with(builder -> {}).spec).isEqualTo(full.spec);
        assertThat(full.with(builder -> builder.port(2)).spec.port()).hasValue(2);
        assertThat(full.spec.port()).hasValue(1);
    }
}
