package io.tightbeam.apsl;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.jar.JarFile;
import javax.xml.parsers.DocumentBuilderFactory;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledIfSystemProperty;

/** Runs the packaged command. */
class CommandIT extends Specs {
    private record Result(int status, String output, String errors) {}

    private Result apsl(String arguments) throws Exception {
        List<String> command = new ArrayList<>(List.of(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "-XX:TieredStopAtLevel=1",
                "-jar",
                Path.of("target/tightbeam-apsl.jar").toAbsolutePath().toString()));
        command.addAll(List.of(arguments.split(" ")));
        Path errors = directory.resolve("errors");
        Process process = new ProcessBuilder(command)
                .directory(directory.toFile())
                .redirectError(errors.toFile())
                .start();
        try {
            process.getOutputStream().close();
            String output = new String(process.getInputStream().readAllBytes(), UTF_8);
            return new Result(process.waitFor(), output, Files.readString(errors));
        } finally {
            process.destroyForcibly();
        }
    }

    @Test
    void checkCountsWhatIsSoundAndPlacesWhatIsNot() throws Exception {
        actor("init state S where on X do send P quit end");
        write("bad.amsl", "message M with\n  a Bool\nend");

        assertThat(apsl("check a.aisl"))
                .isEqualTo(new Result(0, "Messages: 6\nActor A: 3 states, 2 transitions\n", ""));
        assertThat(apsl("check bad.amsl"))
                .isEqualTo(new Result(1, "", "error: bad.amsl:2:5: Expected 'is' but found 'Bool'\n"));
        assertThat(apsl("graph bundled:websocket"))
                .isEqualTo(new Result(
                        2, "", "error: bundled:websocket has several actors; expected --actor EchoServer or Server\n"));
    }

    @Test
    @EnabledIfSystemProperty(named = "tightbeam.full", matches = "true", disabledReason = "Needs -Pfull")
    void decodeReadsWhatGenerateWritesAndStopsAtDamage() throws Exception {
        String generate = "generate bundled:imap Login --count 3 --seed 4 --set Login.user=ann";
        write("logins", apsl(generate + " --format hex").output() + "00");

        Result decoded = apsl("decode bundled:imap logins --hex");

        assertThat(decoded.output())
                .isEqualTo(apsl(generate).output())
                .hasLineCount(3)
                .contains("user=\"ann\"");
        assertThat(decoded.status()).isOne();
        assertThat(decoded.errors()).startsWith("error: No message starts at byte ");
    }

    @Test
    @EnabledIfSystemProperty(named = "tightbeam.full", matches = "true", disabledReason = "Needs -Pfull")
    void pluginsLoadFromTheirOwnClassPath() throws Exception {
        write(
                "m.amsl",
                "extension codec Checksum of Binary message M with a is Binary(value=x'00') as DoubleCodec(field=Checksum, additional=LengthPrefixBinary(length_codec=U8)) end"
                        + BYTE);
        write("services/META-INF/services/" + Plugin.class.getName(), PluginTest.Checksum.class.getName());

        assertThat(apsl("generate m.amsl --format hex --plugins services --plugins "
                        + Path.of("target/test-classes").toAbsolutePath()))
                .isEqualTo(new Result(0, "2800d202ef8d\n", ""));
    }

    @Test
    @EnabledIfSystemProperty(named = "tightbeam.full", matches = "true", disabledReason = "Needs -Pfull")
    void graphDrawsInEachFormat() throws Exception {
        Path svg = write("graph.svg", apsl("graph bundled:imap --format svg").output());

        assertThat(DocumentBuilderFactory.newInstance()
                        .newDocumentBuilder()
                        .parse(svg.toFile())
                        .getElementsByTagName("rect")
                        .getLength())
                .isEqualTo(16);
        assertThat(apsl("graph bundled:imap").output())
                .isEqualTo(Specification.bundled("imap").process("Server").toMermaid());
        assertThat(apsl("graph bundled:imap --format cspm").output()).contains("MAIN");
    }

    @Test
    @EnabledIfSystemProperty(named = "tightbeam.full", matches = "true", disabledReason = "Needs -Pfull")
    void testFindsAFaultAndItsTraceReplays() throws Exception {
        try (LoopbackServer faulty = new LoopbackServer(new EchoServer(EchoServer.Flaw.ANSWERS_TEXT_AS_BINARY));
                LoopbackServer sound = new LoopbackServer(new EchoServer(EchoServer.Flaw.NONE))) {
            String test = "test bundled:websocket --actor EchoServer --timeout 20s --quiet-time 5ms 127.0.0.1:";
            String replay = " --replay out/EchoServer-greedy-3.trace";

            Result found = apsl(test + faulty.address().getPort() + " --strategy greedy --seed 3 --reports out");

            assertThat(found.status()).isOne();
            assertThat(found.output()).contains("EchoServer failed (greedy, seed 3", "but received ServerBinary");
            assertThat(directory.resolve("out/EchoServer-greedy-3.html"))
                    .content()
                    .contains("<svg");
            assertThat(apsl(test + faulty.address().getPort() + replay).status())
                    .isOne();
            assertThat(apsl(test + sound.address().getPort() + replay).status()).isZero();
        }
    }

    @Test
    void theLibraryJarHoldsNoOtherLibrary() throws IOException {
        try (DirectoryStream<Path> jars = Files.newDirectoryStream(Path.of("target"), "tightbeam-apsl-*.jar");
                JarFile library = new JarFile(jars.iterator().next().toFile())) {
            assertThat(library.stream().map(Object::toString).filter(name -> name.endsWith(".class")))
                    .isNotEmpty()
                    .allMatch(name -> name.startsWith("io/tightbeam/apsl/"));
        }
    }
}
