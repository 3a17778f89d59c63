package io.tightbeam.transport.example;

import static org.assertj.core.api.Assertions.assertThat;

import io.tightbeam.crypto.Profile;
import io.tightbeam.frame.Beamable;
import io.tightbeam.servlet.Server;
import io.tightbeam.servlet.Servlet;
import io.tightbeam.testing.Pki;
import io.tightbeam.transport.Client;
import io.tightbeam.transport.FrameReceiver;
import io.tightbeam.transport.FrameSender;
import io.tightbeam.transport.FrameTransportContract;
import io.tightbeam.transport.internal.call.Address;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class UnixTransportTest extends FrameTransportContract {
    @Beamable(nonRepudiable = true, confidential = true)
    record Note(String text) {}

    @TempDir
    Path directory;

    private UnixTransport calling;

    @Override
    protected Address address() {
        return new Address("unix", directory.resolve("s").toString(), 0);
    }

    @Override
    protected AutoCloseable serve(FrameReceiver receiver) throws IOException {
        return new UnixTransport(directory.resolve("s")).serve(receiver);
    }

    @Override
    protected FrameSender sender() {
        calling = new UnixTransport(directory.resolve("s"));
        return calling;
    }

    @AfterEach
    void stopCalling() throws IOException {
        calling.close();
    }

    @Test
    void carriesSealedCallsToAServerThatHasNoPort() throws IOException {
        Pki pki = Pki.of(Profile.DEFAULT);
        Path socket = directory.resolve("notes");
        Servlet notes = Servlet.builder("notes", Note.class, Note.class)
                .handle((note, exchange) -> new Note(
                        note.text + " from " + exchange.signer().orElseThrow().getSubjectX500Principal()));
        try (Server server = Server.builder()
                        .security(pki.as(pki.bank()))
                        .servlet(notes)
                        .start();
                UnixTransport serving = new UnixTransport(socket).serve(server.receiver());
                UnixTransport sender = new UnixTransport(socket);
                Client client = Client.builder(sender)
                        .security(pki.as(pki.ada()))
                        .recipient(pki.bankRecipient())
                        .build()) {
            assertThat(client.servlet("notes", Note.class, Note.class).call(new Note("hello")).text)
                    .isEqualTo("hello from CN=ada");
        }
    }

    @Test
    void manualShowsThisVeryClass() throws IOException {
        Path root = Path.of(System.getProperty("tightbeam.root"));
        String source = Files.readString(
                Path.of("src/test/java", UnixTransport.class.getName().replace('.', '/') + ".java"));

        assertThat(Files.readString(root.resolve("docs/transports.md")))
                .containsIgnoringNewLines(source.substring(source.indexOf("/**")));
    }
}
