package io.tightbeam.cli;

import static org.assertj.core.api.Assertions.assertThat;

import io.tightbeam.crypto.DigestAlgorithm;
import io.tightbeam.crypto.Profile;
import io.tightbeam.crypto.Security;
import io.tightbeam.crypto.SharedKey;
import io.tightbeam.frame.Beamable;
import io.tightbeam.frame.Frame;
import io.tightbeam.frame.Version;
import io.tightbeam.servlet.Server;
import io.tightbeam.servlet.ServerBuilder;
import io.tightbeam.servlet.Servlet;
import io.tightbeam.servlet.StatusException;
import io.tightbeam.transport.ClientAuth;
import io.tightbeam.transport.FrameReply;
import io.tightbeam.transport.Status;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class CallTest {
    @Beamable(compressed = true, prioritized = true, minVersion = Version.V3)
    record Note(String text, Optional<List<Note>> more) {}

    @Beamable(nonRepudiable = true, profile = "house")
    record Bound(int n) {}

    @TempDir
    Path directory;

    private final List<Frame> received = new CopyOnWriteArrayList<>();

    private ServerBuilder cleartext() {
        return Server.builder("127.0.0.1:0")
                .schema(true)
                .servlet(Servlet.echo())
                .defaultServlet("echo")
                .servlet(Servlet.builder("notes", Note.class, Note.class)
                        .idempotent()
                        .handle((note, exchange) -> note))
                .servlet(Servlet.builder("sink", String.class, Void.class).handle((text, exchange) -> {
                    received.add(exchange.frame());
                    return null;
                }));
    }

    private static Run call(Server server, Object... arguments) {
        return Run.of("call", server.address(), Run.words(arguments));
    }

    @ParameterizedTest
    @CsvSource({"default, ecies", "standard, tls", "high, cms", "modern, ecies", "post-quantum, cms"})
    void signsAndEncryptsAsTheSchemaDemands(String profile, String handshake) {
        Bank bank = new Bank(directory, Profile.named(profile));
        try (Server server = bank.server().handshake(handshake).start()) {
            Run run = call(server, "--json", Bank.PAYMENT, bank.as("client"), "--handshake", handshake);

            assertThat(run.json()).isEqualTo(Bank.RECEIPT);
            assertThat(run.err()).contains("Encrypting to 'CN=server'", "The reply is signed by 'CN=server'");
        }
    }

    @Test
    void strictCallDemandsASignedAcknowledgementOfACommand() {
        Bank bank = new Bank(directory, Profile.DEFAULT);
        Servlet command =
                Servlet.builder("command", Bank.Payment.class, Void.class).handle((payment, exchange) -> null);
        List<Object> paying = List.of("--servlet", "command", "--json", Bank.PAYMENT);
        try (Server honest = bank.server()
                        .security(bank.security().strict(true).build())
                        .servlet(command)
                        .start();
                Server dropping = bank.server()
                        .servlet(command)
                        .frameInterceptor((call, chain) -> call.servlet().equals("command")
                                ? CompletableFuture.completedFuture(FrameReply.accepted())
                                : chain.proceed())
                        .start()) {
            call(honest, paying, bank.as("client"), "--strict").succeeded();
            assertThat(call(honest, "--servlet", "payments", "--json", Bank.PAYMENT, bank.as("client"), "--strict")
                            .json())
                    .isEqualTo(Bank.RECEIPT);

            call(dropping, paying, bank.as("client")).succeeded();
            call(dropping, paying, bank.as("client"), "--strict").failedWith("no trusted signature");
        }
    }

    @Test
    void takesJsonFromTextAFileOrStandardInput() throws IOException {
        String note = "{\"text\":\"Zoë\",\"more\":[{\"text\":\"\"}]}";
        Path file = Files.writeString(directory.resolve("note.json"), note + "\r\n", StandardCharsets.UTF_16);
        try (Server server = cleartext().start()) {
            assertThat(call(server, "--servlet", "notes", "--json", note).json())
                    .isEqualTo(note);
            assertThat(call(server, "--servlet", "notes", "--json", "@" + file).json())
                    .isEqualTo(note);
            assertThat(Run.with(note, Map.of(), "call", server.address(), "--servlet", "notes", "--json", "-")
                            .json())
                    .isEqualTo(note);

            Files.writeString(file, note, StandardCharsets.ISO_8859_1);
            call(server, "--servlet", "notes", "--json", "@" + file).failedWith("not UTF-8 at line 1");
            call(server, "--servlet", "notes", "--json", note.replace('ë', (char) 0xfffd))
                    .failedWith("UTF-8 locale");
        }
    }

    @Test
    void echoesJsonAndFramesThroughAServletOfAnyFrames() throws IOException {
        Path frame = Files.write(
                directory.resolve("f.der"),
                Frame.builder()
                        .message(new Note("hi", Optional.empty()))
                        .build()
                        .encode());
        try (Server server = cleartext().start()) {
            assertThat(call(server, "--json", "{\"n\":[1.10,123456789012345678901234567890]}")
                            .json())
                    .isEqualTo("{\"n\":[1.10,123456789012345678901234567890]}");
            assertThat(call(server, "--frame", frame).json()).isEqualTo("[\"hi\"]");
            assertThat(call(server, "--frame", frame, "--servlet", "notes").json())
                    .isEqualTo("{\"text\":\"hi\"}");
            call(server, "--frame", frame, "--encrypt").failedWith("demands encryption");
        }
        try (Server server = cleartext().schema(false).start()) {
            assertThat(call(server, "--frame", frame, "--servlet", "notes").json())
                    .isEqualTo("[\"hi\"]");
            call(server, "--json", "1").failedWith("tightbeam.server.schema=true");
            Run.of("list", server.address()).failedWith("tightbeam.server.schema=true");
        }
    }

    @Test
    void tellsNoReplyFromARefusalInTheSameWords() {
        Servlet mimic = Servlet.builder("mimic", String.class, Void.class).handle((text, exchange) -> {
            throw new StatusException(Status.INVALID, "The servlet accepted the call but sent no reply");
        });
        try (Server server = cleartext().servlet(mimic).start()) {
            assertThat(call(server, "--servlet", "sink", "--json", "\"a\"")
                            .json()
                            .strip())
                    .isEqualTo("null");
            call(server, "--servlet", "mimic", "--json", "\"a\"").failedWith("invalid");
        }
    }

    @Test
    void sendsNothingWhenSomethingIsKnownToBeWrong() throws IOException {
        Path json = Files.writeString(directory.resolve("a.json"), "\"a\"");
        try (Server server = cleartext().start()) {
            List<Object> sink = List.of("--servlet", "sink", "--json", "@" + json);
            call(server, "--servlet", "sink", "--json", "1").failedWith("JSON at $: expected a string");
            call(server, "--servlet", "absent", "--json", "1").failedWith("No servlet is named 'absent'");
            call(server, sink, "--sign").failedWith("--cert and --key");
            call(server, sink, "--encrypt").failedWith("not authenticated", "--recipient");
            call(server, sink, "--signed-reply").failedWith("--trust");
            call(server, sink, "--save-reply", directory.resolve("no/such")).failedWith("cannot be written");
            call(server, sink, "--save", json).failedWith("also named");
            call(server, sink, "--handshake", "cms").failedWith("--trust");
            call(server, sink, "--dialect", "other").failedWith("'other'", "standard");
            call(server, sink, "--key-password", "hunter2").failedWith("env:NAME");
        }
        assertThat(received).isEmpty();
    }

    @Test
    void explainsWhyAConnectionCouldNotBeSecured() {
        Bank bank = new Bank(directory.resolve("a"), Profile.STANDARD);
        Bank stranger = new Bank(directory.resolve("b"), Profile.STANDARD);
        try (Server server = bank.server().start()) {
            List<Object> json = List.of("--json", Bank.PAYMENT);
            call(server, json).failedWith("--trust");
            call(server, json, bank.trust()).failedWith("give --cert and --key");
            call(server, json, stranger.as("client")).failedWith("check --trust");
            call(server, json, bank.as("client"), "--server-name", "elsewhere").failedWith("--server-name");
            call(server, json, bank.as("client"), "--handshake", "cms").failedWith("--handshake");
            call(server, json, bank.as("client"), "--profile", "high").failedWith("P-384");
        }
        assertThat(bank.received).isEmpty();
    }

    @Test
    void givesUpAtItsDeadline() {
        Servlet stuck = Servlet.builder("stuck", String.class, String.class)
                .handleAsync((text, exchange) -> new CompletableFuture<>());
        try (Server server = cleartext().servlet(stuck).start()) {
            call(server, "--servlet", "stuck", "--json", "\"a\"", "--deadline", "300ms")
                    .failedWith("timeout");
        }
    }

    @Test
    void followsTheServersProfileAndOneThatATypeIsBoundTo() {
        Bank bank = new Bank(directory, Profile.STANDARD);
        Profile house = Profile.STANDARD.withName("house").withDigest(DigestAlgorithm.SHA_512);
        Servlet bound = Servlet.builder("bound", Bound.class, Bound.class).handle((message, exchange) -> message);
        try (Server server = cleartext()
                .security(bank.security().accept(house).build())
                .clientAuth(ClientAuth.WANT)
                .servlet(bound)
                .start()) {
            assertThat(call(server, "--servlet", "bound", "--json", "{\"n\":1}", bank.as("client"))
                            .json())
                    .isEqualTo("{\"n\":1}");
            call(server, "--servlet", "bound", "--json", "{\"n\":1}", bank.as("client"), "--profile", "standard")
                    .failedWith("not among those accepted");

            call(server, "--servlet", "sink", "--json", "\"a\"", "--encrypt", bank.trust())
                    .succeeded();
            assertThat(received).singleElement().matches(Frame::isConfidential);
        }
    }

    @Test
    void usesASharedKeyAndASalt() throws IOException {
        SharedKey key = SharedKey.generate("k1");
        Path file = Files.writeString(directory.resolve("k1"), HexFormat.of().formatHex(key.insecureBytes()));
        Path saved = directory.resolve("saved.der");
        List<Object> secrets = List.of("--shared-key", "k1=" + file, "--integrity-salt", file);
        try (Server server = cleartext()
                .security(Security.builder().sharedKey(key).integritySalt(key).build())
                .start()) {
            assertThat(call(server, "--json", "[1]").json()).isEqualTo("[1]");
            assertThat(call(server, "--json", "[2]", secrets, "--encrypted-reply", "--save", saved)
                            .json())
                    .isEqualTo("[2]");
        }
        assertThat(Run.of("inspect", saved, secrets).succeeded().out())
                .contains("text [2]", "message integrity: ok", "decryption: ok");
    }

    @Test
    void listsShapesAndDemands() {
        try (Server server = cleartext().start()) {
            assertThat(Run.of("list", server.address()).succeeded().out()).isEqualToNormalizingNewlines("""
                    echo (default)
                      request  any frame
                      reply    any frame
                    notes (idempotent)
                      request  Note (compressed, prioritized, at least V3)
                               {"text": string, "more"?: [Note]}
                      reply    Note (compressed, prioritized, at least V3)
                               {"text": string, "more"?: [Note]}
                    sink
                      request  String
                               string
                      reply    none
                    """);
            assertThat(Run.of("list", server.address(), "--servlet", "sink").out())
                    .startsWith("sink")
                    .doesNotContain("notes");
        }
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            ''                                                     | Name a command
            cal                                                    | call
            call 127.0.0.1:1                                       | --json
            call 127.0.0.1:1 --json 1 --frame f                    | mutually exclusive
            list 127.0.0.1:1 --deadline 5                          | 500ms
            keys --profile fancy                                   | post-quantum
            inspect                                                | FILE
            """)
    void exitsWithTwoForMistakenArguments(String line, String hint) {
        assertThat(Run.of(line.isEmpty() ? List.of() : List.of(line.split(" ")))
                        .failedWith(hint, "--help")
                        .status())
                .isEqualTo(2);
    }

    @ParameterizedTest
    @ValueSource(strings = {"keys", "list", "call", "inspect"})
    void everyCommandHasHelp(String command) {
        assertThat(Run.of(command, "--help").succeeded().out()).contains("Usage: tightbeam " + command);
    }
}
