package io.tightbeam.der;

import io.tightbeam.colony.internal.Command;
import io.tightbeam.colony.internal.CommandReply;
import io.tightbeam.colony.internal.HiveRequest;
import io.tightbeam.colony.internal.ServletInfo;
import io.tightbeam.colony.internal.StatusCode;
import io.tightbeam.colony.internal.WorkRequest;
import io.tightbeam.der.CodecExamplesTest.Assorted;
import io.tightbeam.der.CodecExamplesTest.Colour;
import io.tightbeam.der.CodecExamplesTest.Expr;
import io.tightbeam.der.CodecExamplesTest.Pick;
import io.tightbeam.der.CodecPropertiesTest.Common;
import io.tightbeam.der.CodecPropertiesTest.Everything;
import io.tightbeam.der.CodecPropertiesTest.Rest;
import io.tightbeam.testing.Hex;
import io.tightbeam.testing.fuzz.FuzzTarget;
import io.tightbeam.testing.fuzz.Parser;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDate;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.OptionalInt;
import java.util.OptionalLong;
import java.util.Set;
import java.util.UUID;
import java.util.stream.Stream;

class BindingFuzzTest extends FuzzTarget {
    record Others(
            char letter,
            BigInteger large,
            Oid oid,
            @Unsigned List<Integer> counts,
            @Tag(0) OptionalInt small,
            @Tag(value = 1, implicit = true) OptionalDouble real,
            @Tag(2) Map<Colour, Set<String>> nested,
            Set<Long> amounts,
            List<Others> children) {}

    @Override
    protected List<Parser> parsers() {
        Expr sum = new Expr.Negate(new Expr.Add(new Expr.Literal(1), Expr.Symbol.PI));
        Common common = new Common(
                "héllo",
                -1,
                true,
                Colour.BLUE,
                new BigDecimal("1.50"),
                Instant.parse("2024-02-29T23:59:58.120Z"),
                Optional.of(7),
                Set.of((short) 1, (short) 300));
        Rest rest = new Rest(
                0.1,
                1.5f,
                new UUID(1, 2),
                Duration.ofMillis(-1),
                LocalDate.EPOCH,
                Map.of("a", (byte) 1, "b", (byte) 2),
                List.of(sum));
        Assorted assorted = new Assorted(
                "",
                128,
                -129,
                false,
                new byte[] {1, -1},
                new byte[0],
                new byte[2],
                List.of("x"),
                Optional.of("y"),
                Colour.RED,
                Optional.of((byte) -1),
                new Pick.Text("z"),
                Optional.of((short) 513));
        Others leaf = others(List.of());
        List<ServletInfo> servlets = List.of(
                new ServletInfo("urn:tightbeam::servlet:pay/1", new byte[4], Hex.bytes("80020102"), Optional.of(true)));
        StatusCode status = new StatusCode(1);
        Optional<String> text = Optional.of("no");
        Optional<byte[]> bytes = Optional.of(new byte[2]);
        return List.of(
                canonical(Everything.class, new Everything(common, Optional.of(rest))),
                canonical(Assorted.class, assorted),
                canonical(Others.class, others(List.of(leaf, leaf))),
                canonical(Expr.class, sum),
                canonical(Double.class, Double.MIN_VALUE, Double.NaN, -10.0),
                canonical(Instant.class, Instant.EPOCH),
                Parser.of(
                        "any value",
                        List.of(Codec.of(Rest.class).encode(rest)),
                        BindingFuzzTest::skip,
                        DerException.class),
                extensible(
                        HiveRequest.class,
                        new HiveRequest.Register(new byte[4], servlets, bytes, OptionalLong.of(9)),
                        new HiveRequest.Update("h", servlets, List.of("s")),
                        new HiveRequest.Deregister("h")),
                extensible(HiveRequest.Reply.class, new HiveRequest.Reply(status, text, text)),
                extensible(
                        Command.class,
                        new Command.Heartbeat(Command.ClusterStatus.HEALTHY),
                        new Command.Spawn("pay", bytes),
                        new Command.ListServlets(bytes),
                        new Command.Stop("s"),
                        new Command.Activate("pay")),
                extensible(
                        CommandReply.class,
                        new CommandReply.Heartbeat(status, 1, 2, text),
                        new CommandReply.Spawn(status, bytes, text, text),
                        new CommandReply.ListServlets(status, servlets, text),
                        new CommandReply.Stop(status, text)),
                extensible(WorkRequest.class, new WorkRequest.Work("pay", new byte[3], OptionalInt.of(1))),
                extensible(WorkRequest.Reply.class, new WorkRequest.Reply(status, bytes, text, Optional.of(true))));
    }

    private static Others others(List<Others> children) {
        return new Others(
                'é',
                BigInteger.TEN.pow(30),
                Oid.of("2.25.329800735698586629295641978511506172918"),
                List.of(-1),
                OptionalInt.of(1),
                OptionalDouble.of(2.5),
                Map.of(Colour.RED, Set.of("a", "b")),
                Set.of(1L, -1L),
                children);
    }

    @SafeVarargs
    private static <T> Parser canonical(Class<T> type, T... seeds) {
        Codec<T> codec = Codec.of(type);
        return Parser.of(
                type.getName(),
                Stream.of(seeds).map(codec::encode).toList(),
                der -> {
                    T value = codec.decode(der);
                    Parser.must(value::toString);
                    Parser.writesBack(der, () -> codec.encode(value));
                },
                DerException.class);
    }

    /** These skip fields that they do not know. */
    @SafeVarargs
    private static <T> Parser extensible(Class<T> type, T... seeds) {
        Codec<T> codec = Codec.of(type);
        return Parser.of(
                type.getName(),
                Stream.of(seeds).map(codec::encode).toList(),
                der -> Parser.settles(codec.decode(der), codec::encode, codec::decode),
                DerException.class);
    }

    private static void skip(byte[] der) {
        DerReader in = new DerReader(der);
        byte[] value = in.readEncoded();
        in.expectEnd();
        Parser.writesBack(der, () -> value);
    }
}
