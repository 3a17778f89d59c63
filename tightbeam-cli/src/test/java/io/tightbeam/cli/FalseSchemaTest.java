package io.tightbeam.cli;

import static org.assertj.core.api.Assertions.assertThat;

import io.tightbeam.cli.Bank.Payment;
import io.tightbeam.cli.Bank.Receipt;
import io.tightbeam.crypto.Identity;
import io.tightbeam.crypto.Profile;
import io.tightbeam.crypto.internal.Certificates;
import io.tightbeam.der.Codec;
import io.tightbeam.der.internal.Schema;
import io.tightbeam.der.internal.Shapes;
import io.tightbeam.frame.Frame;
import io.tightbeam.frame.FrameBuilder;
import io.tightbeam.frame.FrameOpener;
import io.tightbeam.frame.Version;
import io.tightbeam.frame.internal.body.Demands;
import io.tightbeam.frame.internal.body.MessageType;
import io.tightbeam.servlet.Server;
import io.tightbeam.servlet.Servlet;
import io.tightbeam.servlet.internal.Catalog;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.UnaryOperator;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestInstance;
import org.junit.jupiter.api.io.TempDir;

/** Calls to a server whose schema and replies are whatever the test says. */
@TestInstance(TestInstance.Lifecycle.PER_CLASS)
class FalseSchemaTest {
    private static final Demands SECRET = MessageType.of(Payment.class).demands();
    private static final Demands SIGNED = new Demands(true, false, "", false, false, false, false, Version.V0);
    private static final byte[] RECEIPT = Codec.of(Receipt.class).encode(new Receipt("x", 1));

    private final List<Frame> received = new CopyOnWriteArrayList<>();
    private Bank bank;
    private Bank stranger;
    private Server server;
    private volatile Catalog catalog;
    private volatile UnaryOperator<FrameBuilder> answer;

    @BeforeAll
    void start(@TempDir Path directory) {
        bank = new Bank(directory.resolve("a"), Profile.MODERN);
        stranger = new Bank(directory.resolve("b"), Profile.MODERN);
        server = Server.builder("127.0.0.1:0")
                .security(bank.security().build())
                .servlet(Servlet.builder(Catalog.SERVLET, Catalog.Query.class, Catalog.class)
                        .handle((query, exchange) -> catalog))
                .servlet(Servlet.builder("pay", Frame.class, Frame.class).handle((frame, exchange) -> {
                    received.add(frame);
                    return answer.apply(exchange.reply().messageBytes(RECEIPT)).build();
                }))
                .start();
    }

    @AfterAll
    void stop() {
        server.close();
    }

    @BeforeEach
    void reset() {
        received.clear();
        answer = reply -> reply;
    }

    private static Catalog.Body typed(String name, Class<?> type, Demands demands) {
        return new Catalog.Typed(
                name, demands, List.of(), Codec.of(Schema.class).encode(Shapes.of(type)));
    }

    private void tell(Demands request, Demands reply, Identity recipient, boolean relayed) {
        catalog = new Catalog(
                List.of(new Catalog.Entry(
                        "pay",
                        false,
                        typed("P\033[2J\nforged", Payment.class, request),
                        typed("Receipt", Receipt.class, reply),
                        Optional.empty())),
                "pay",
                List.of(),
                false,
                recipient.keyAgreementChain().stream().map(Certificates::encode).toList(),
                Optional.of(relayed));
    }

    private Run call(Object... more) {
        return Run.of("call", server.address(), "--json", Bank.PAYMENT, bank.as("client"), List.of(more));
    }

    @Test
    void takesNoRecipientButTheAuthenticatedServerItself() {
        tell(SECRET, Demands.NONE, bank.identity("server"), true);
        call().failedWith("through a gateway", "--recipient");
        tell(SECRET, Demands.NONE, bank.identity("other"), false);
        call().failedWith("offers the key of 'CN=other'", "--recipient");
        tell(SECRET, Demands.NONE, stranger.identity("server"), false);
        call().failedWith("is refused", "--recipient");
        tell(SECRET, Demands.NONE, bank.identity("server"), false);
        assertThat(received).isEmpty();

        call().succeeded();
    }

    @Test
    void aNamedRecipientWinsOverTheSchemas() {
        tell(SECRET, Demands.NONE, bank.identity("server"), true);

        call("--recipient", bank.file("other-agreement.pem")).succeeded();

        FrameOpener opener = FrameOpener.builder()
                .security(bank.security().identity(bank.identity("other")).build())
                .build();
        assertThat(opener.open(received.get(0)).message(Payment.class).to()).isEqualTo("bob");
    }

    @Test
    void cannotDropProtectionThatTheUserAskedFor() {
        tell(Demands.NONE, Demands.NONE, bank.identity("server"), false);

        call().succeeded();
        call("--sign").succeeded();
        call("--encrypt").succeeded();
        call("--recipient", bank.file("server-agreement.pem")).succeeded();

        assertThat(received).extracting(Frame::isSigned).containsExactly(false, true, false, false);
        assertThat(received).extracting(Frame::isConfidential).containsExactly(false, false, true, true);
        assertThat(call("--signed-reply").failedWith("demands a signature").out())
                .isEmpty();
        assertThat(call("--encrypted-reply").failedWith("demands encryption").out())
                .isEmpty();
    }

    @Test
    void refusesEveryReplyThatATypedClientWould() {
        tell(SECRET, SIGNED, bank.identity("server"), false);
        call().failedWith("Receipt demands a signature");
        answer = reply -> reply.sign(stranger.identity("server"));
        call().failedWith("not trusted");
        answer = reply -> reply.sign(bank.identity("other"));
        call().failedWith("rather than the recipient");
        answer = reply -> reply.sign().inReplyTo(received.get(0));
        call().failedWith("does not answer this request");
        answer = reply -> reply.sign().message("not a receipt");
        assertThat(call().failedWith("does not fit the schema").out()).isEmpty();

        answer = FrameBuilder::sign;
        assertThat(call().json()).isEqualTo("{\"payer\":\"x\",\"cents\":1}");
    }

    @Test
    void aServersTextCannotDriveTheTerminal() {
        tell(Demands.NONE, Demands.NONE, bank.identity("server"), false);
        answer = reply -> reply.messageBytes(
                Codec.of(Receipt.class).encode(new Receipt("\033" + (char) 0x9b + (char) 0x202e, 1)));

        assertThat(Run.of("list", server.address(), bank.as("client"))
                        .succeeded()
                        .out())
                .contains("P\\u001b[2J\\nforged");
        assertThat(call().json()).containsIgnoringCase("\"\\u001b\\u009b\\u202e\"");
    }
}
