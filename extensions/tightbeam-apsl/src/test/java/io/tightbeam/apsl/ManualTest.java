package io.tightbeam.apsl;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** The specifications in the manual work, and give what it shows. */
class ManualTest extends Specs {
    private static String block(String page, String language) throws IOException {
        String text = Files.readString(Path.of(System.getProperty("tightbeam.root"), "docs", page));
        int start = text.indexOf("```" + language + "\n") + language.length() + 4;
        return text.substring(start, text.indexOf("```", start));
    }

    @Test
    void theFirstTestFailsAsShown() throws IOException {
        write("store.amsl", block("apsl.md", "amsl"));
        Specification store = Specification.load(write("store.aisl", block("apsl.md", "aisl")));
        LoopbackServer.Handler tiring = (in, out) -> {
            BufferedReader lines = new BufferedReader(new InputStreamReader(in, UTF_8));
            int served = 0;
            while (lines.readLine().startsWith("GET ") && served++ < 2) {
                out.write("MISSING\r\n".getBytes(UTF_8));
            }
            out.write("ERROR\r\n".getBytes(UTF_8));
        };

        try (LoopbackServer server = new LoopbackServer(tiring)) {
            TestReport report = Tester.of(store, "Store", server.address())
                    .generation(Generation.defaults().prefer("Get.key", "colour"))
                    .run();

            assertThat(report + "\n").isEqualTo(block("apsl.md", "text"));
        }
        assertThat(store.decoder()
                        .feed(store.encode("Get", Map.of("key", "colour")).bytes())
                        .next()
                        .orElseThrow()
                        .get("key"))
                .isEqualTo("colour");
    }

    @Test
    void theExamplesOfTheReferenceCompile() throws IOException {
        write(
                "counter.amsl",
                Stream.of("Heartbeat", "Start", "Started", "Refused", "Stop", "Total", "Stopped", "Tick")
                        .map("message %s with a is Text(value='%<s;') end "::formatted)
                        .collect(Collectors.joining()));

        assertThat(Specification.load(write("m.amsl", block("apsl-language.md", "amsl")))
                        .generator(0)
                        .next("Report")
                        .bytes())
                .startsWith(hex("5250"));
        assertThat(Specification.load(write("a.aisl", block("apsl-language.md", "aisl")))
                        .process("Counter")
                        .states())
                .contains("Running/Stop/1", "Running/Stop/1.2");
    }
}
