package io.tightbeam.servlet;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowableOfType;

import io.tightbeam.der.Codec;
import io.tightbeam.der.Oid;
import io.tightbeam.der.Tag;
import io.tightbeam.der.internal.Schema;
import io.tightbeam.der.internal.Shape;
import io.tightbeam.der.internal.Shapes;
import io.tightbeam.frame.Beamable;
import io.tightbeam.frame.Version;
import io.tightbeam.frame.internal.body.Demands;
import io.tightbeam.frame.internal.body.MessageType;
import io.tightbeam.servlet.internal.Catalog;
import io.tightbeam.transport.CallException;
import io.tightbeam.transport.Client;
import io.tightbeam.transport.Status;
import io.tightbeam.transport.Verdict;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SchemaServletTest {
    @Beamable(compressed = true)
    record Note(@Tag(0) Optional<String> text) {}

    private static final Servlet NOTES =
            Servlet.builder("notes", Note.class, Void.class).idempotent().handle((note, exchange) -> null);

    private static ServerBuilder server() {
        return Server.builder("127.0.0.1:0").schema(true);
    }

    private static Catalog ask(String address, Optional<String> servlet) {
        try (Client client = Client.builder(address).build()) {
            return client.servlet(Catalog.SERVLET, Catalog.Query.class, Catalog.class)
                    .call(new Catalog.Query(servlet));
        }
    }

    private static Status refusal(ServerBuilder builder) {
        try (Server server = builder.start()) {
            return catchThrowableOfType(CallException.class, () -> ask(server.address(), Optional.empty()))
                    .status();
        }
    }

    @Test
    void isOffByDefault() {
        assertThat(refusal(Server.builder("127.0.0.1:0").servlet(NOTES))).isEqualTo(Status.NOT_FOUND);
    }

    @Test
    void standsBehindTheServersGates() {
        assertThat(refusal(server().gate((frame, call) -> Verdict.refuse(Status.FORBIDDEN, "no"))))
                .isEqualTo(Status.FORBIDDEN);
    }

    @Test
    void describesShapesDemandsAndIdempotence() {
        try (Server server = server().servlet(NOTES).servlet(Servlet.echo()).start()) {
            Catalog catalog = ask(server.address(), Optional.empty());

            assertThat(catalog.servlets()).extracting(Catalog.Entry::name).containsExactly("echo", "notes");
            assertThat(catalog.defaultServlet()).isEmpty();
            assertThat(catalog.relayed()).isEmpty();
            assertThat(catalog.servlets().get(0))
                    .isEqualTo(new Catalog.Entry(
                            "echo",
                            false,
                            new Catalog.AnyFrame(),
                            new Catalog.AnyFrame(),
                            Optional.of(new Catalog.Details(
                                    Set.of(Catalog.Kind.UNARY, Catalog.Kind.CLIENT_STREAM, Catalog.Kind.DUPLEX),
                                    List.of()))));
            Catalog.Entry notes = catalog.servlets().get(1);
            Catalog.Typed request = (Catalog.Typed) notes.request();
            assertThat(notes.idempotent()).isTrue();
            assertThat(notes.reply()).isEqualTo(new Catalog.Nothing());
            assertThat(request.demands()).isEqualTo(MessageType.of(Note.class).demands());
            assertThat(Codec.of(Schema.class).decode(request.schema())).isEqualTo(Shapes.of(Note.class));
        }
    }

    @ParameterizedTest
    @CsvSource({"notes, notes", "'', echo", "absent, ''"})
    void answersAboutOneServletOrTheDefault(String asked, String told) {
        try (Server server = server().servlet(NOTES)
                .servlet(Servlet.echo())
                .defaultServlet("echo")
                .start()) {
            assertThat(ask(server.address(), Optional.of(asked)).servlets().stream()
                            .map(Catalog.Entry::name)
                            .collect(Collectors.joining()))
                    .isEqualTo(told);
        }
    }

    @Test
    void isNeitherTheDefaultServletNorCountedAsOne() {
        try (Server one = server().servlet(Servlet.echo()).start();
                Server none = server().start();
                Client toOne = Client.builder(one.address()).build();
                Client toNone = Client.builder(none.address()).build()) {
            assertThat(toOne.defaultServlet(String.class, String.class).call("hi"))
                    .isEqualTo("hi");
            assertThatThrownBy(() -> toNone.defaultServlet(Catalog.Query.class, Catalog.class)
                            .call(new Catalog.Query(Optional.empty())))
                    .hasMessageContaining("no default");
        }
    }

    @Test
    void tellsOfNoOtherServletOnAServletsOwnPort() {
        Servlet apart =
                Servlet.builder("apart", String.class, String.class).port(0).handle((text, exchange) -> text);
        try (Server server = server().servlet(NOTES).servlet(apart).start()) {
            Catalog catalog = ask("127.0.0.1:" + server.port("apart").getAsInt(), Optional.empty());

            assertThat(catalog.servlets()).extracting(Catalog.Entry::name).containsExactly("apart");
            assertThat(catalog.defaultServlet()).isEqualTo("apart");
        }
    }

    @Test
    void refusesToStartBesideAServletOfItsName() {
        Servlet usurper =
                Servlet.builder(Catalog.SERVLET, String.class, String.class).handle((text, exchange) -> text);

        assertThatIllegalStateException()
                .isThrownBy(server().servlet(usurper)::start)
                .withMessageContaining("rename");
    }

    @Test
    void keepsItsBytes() {
        Demands demands = new Demands(true, false, "p", true, false, false, true, Version.V2);
        Catalog.Body typed = new Catalog.Typed("T", demands, List.of(), new byte[] {7});
        Catalog catalog = new Catalog(
                List.of(new Catalog.Entry("a", true, typed, new Catalog.Nothing(), Optional.empty())),
                "a",
                List.of(Oid.of("1.2")),
                false,
                List.of(new byte[] {9}),
                Optional.of(true));
        Shape.Ref ref = new Shape.Ref("r");
        List<Shape> shapes = List.of(
                Shape.Scalar.OID,
                new Shape.Int(8, true),
                new Shape.ListOf(ref),
                new Shape.SetOf(ref),
                new Shape.MapOf(Shape.Scalar.STRING, ref),
                new Shape.Tagged(3, false, ref),
                new Shape.Enumeration(List.of(new Shape.Constant("A", 2))),
                new Shape.Sequence(List.of(new Shape.Field("f", ref, true)), false),
                new Shape.Choice(List.of(new Shape.Alternative("A", ref))),
                new Shape.Opaque(Set.of(4)));

        assertThat(HexFormat.of().formatHex(Codec.of(Catalog.class).encode(catalog)))
                .isEqualTo("3045" + "302e302c0c01610101ff" + "a2220c0154"
                        + "30180101ff0101000c01700101ff0101000101000101ff0a0102" + "3000040107" + "a000" + "0c0161"
                        + "300306012a" + "010100" + "3003040109" + "a0030101ff");
        assertThat(shapes.stream()
                        .map(shape ->
                                HexFormat.of().formatHex(Codec.of(Shape.class).encode(shape))))
                .containsExactly(
                        "80010d",
                        "a1060201080101ff",
                        "a205a6030c0172",
                        "a305a6030c0172",
                        "a408800104a6030c0172",
                        "a50b020103010100a6030c0172",
                        "a70a300830060c0141020102",
                        "a812300d300b0c0166a6030c01720101ff010100",
                        "a90c300a30080c0141a6030c0172",
                        "aa053103020104");
        assertThat(Arrays.toString(Shape.Scalar.values()))
                .startsWith(
                        "[BOOLEAN, FLOAT, DOUBLE, CHAR, STRING, OCTETS, INTEGER_SEQUENCE, BIG_INTEGER, DECIMAL, INSTANT, DATE, DURATION, UUID, OID");
    }
}
