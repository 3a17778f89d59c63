package io.tightbeam.testing.fuzz;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.tightbeam.testing.Hex;
import io.tightbeam.urn.Urn;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import org.junit.jupiter.api.Test;

/** A fuzzer that finds nothing proves something only if its harness can tell a fault. */
class HarnessTest {
    private final List<String> seen = new ArrayList<>();

    private boolean run(String hex, Parser.Check check) throws Exception {
        return new FuzzTarget() {
            @Override
            protected List<Parser> parsers() {
                return List.of(Parser.of("any", List.of(), check, IllegalArgumentException.class));
            }
        }.run(Hex.bytes(hex));
    }

    @Test
    void onlyTheDocumentedExceptionIsARefusal() throws Exception {
        assertThat(run("00", input -> Urn.parse("no"))).isFalse();
        assertThatThrownBy(() -> run("00", input -> Integer.parseInt("no"))).isInstanceOf(NumberFormatException.class);
        assertThatThrownBy(() -> run("00", input -> Parser.must(() -> Urn.parse("no"))))
                .isInstanceOf(AssertionError.class);
        assertThatThrownBy(() -> run("0001", input -> Parser.writesBack(input, () -> new byte[1])))
                .isInstanceOf(AssertionError.class);
    }

    @Test
    void keptInputsKeepTheirMeaning() throws Exception {
        for (String input : List.of("00 0102", "40 0001 11 0a0b0c0d", "80 30 04fcfdfd fb04 05", "c0 0000 02 30")) {
            assertThat(run(input, bytes -> seen.add(HexFormat.of().formatHex(bytes))))
                    .isTrue();
        }
        assertThat(seen).containsExactly("0102", "0a0b0c0b0c0d", "30070401fd04020500", "3006300430023000");
    }
}
