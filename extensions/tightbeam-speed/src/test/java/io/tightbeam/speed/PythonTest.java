package io.tightbeam.speed;

import static io.tightbeam.testing.Calls.until;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Map;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledIfSystemProperty;

@EnabledIfSystemProperty(named = "tightbeam.python", matches = "true")
class PythonTest extends Nodes {
    record Text(String text) {}

    @Test
    void pythonCallsAndIsCalledAcrossItsRestart() throws Exception {
        Path key = Files.writeString(temporary.resolve("speed.key"), KEY_TEXT);
        SpeedNode billing = listening(node("billing").allow("python_worker").durable(true));
        billing.register("tax", request -> Map.of("tax", request.get("amount", Long.class) * 18 / 100));

        for (int run = 0; run < 2; run++) {
            Process python = new ProcessBuilder(
                            "/usr/bin/python3",
                            "-X",
                            "utf8",
                            "examples/speed_node.py",
                            directory().toString(),
                            key.toString(),
                            "python_worker",
                            "billing")
                    .redirectErrorStream(true)
                    .redirectOutput(temporary.resolve("output").toFile())
                    .start();
            try {
                converse(billing);
                python.getOutputStream().close();
                until(() -> !python.isAlive());
                assertThat(python.exitValue()).isZero();
            } catch (RuntimeException | AssertionError e) {
                throw new AssertionError(Files.readString(temporary.resolve("output")), e);
            } finally {
                python.destroyForcibly();
            }
            assertThat(billing.peers()).isEmpty();
        }
        assertThat(Arrays.stream(SetAsideReason.values()).map(billing.stats()::setAside))
                .containsOnly(0L);
        assertThat(directory().resolve("python_worker/aside")).isEmptyDirectory();
    }

    private void converse(SpeedNode billing) {
        assertThat(hear(1)).containsExactly("The tax is 180");
        assertThat(billing.call("python_worker", "shout", new Text("grüß"), Text.class))
                .isEqualTo(new Text("GRÜSS"));
        refusal(SpeedException.Code.SERVICE_NOT_FOUND, () -> billing.call("python_worker", "other", null, Void.class));
        refusal(
                SpeedException.Code.EXECUTION_FAILED,
                () -> billing.call("python_worker", "shout", Map.of(), Void.class));
        assertThat(billing.ping("python_worker")).isPositive();
        assertThatThrownBy(() -> start(node("python_worker"))).hasMessageContaining("is taken");

        numbers(1, 199).forEach(text -> billing.send("python_worker", text));
        billing.publish("numbers", "200".getBytes(UTF_8));

        until(() -> Files.readAllLines(temporary.resolve("output")).size() >= 200);
        assertThat(temporary.resolve("output"))
                .content()
                .isEqualTo(numbers(1, 200).stream()
                        .map(text -> "billing: " + text + "\n")
                        .collect(Collectors.joining()));
    }
}
