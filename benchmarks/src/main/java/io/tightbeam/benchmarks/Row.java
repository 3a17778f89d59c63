package io.tightbeam.benchmarks;

import io.tightbeam.benchmarks.contenders.Uploads;
import io.tightbeam.benchmarks.micro.CodecBenchmark;
import io.tightbeam.benchmarks.micro.SealBenchmark;
import java.util.List;
import java.util.function.ToDoubleFunction;
import java.util.stream.Stream;

/**
 * One comparison, and the ratio that it should reach.
 *
 * @param cost whether less is better, so that the ratio is the peer's figure over ours
 */
record Row(
        String work,
        String unit,
        ToDoubleFunction<Round> ours,
        ToDoubleFunction<Round> peer,
        boolean cost,
        double target) {
    /** How many of the first rows a quick run takes. */
    static final int QUICK = 4;

    private static final double FLAT = 0.9;

    /** Bare files are the limit: they are neither sealed, nor counted against a bound, nor safe from replay. */
    private static final double NEAR_BARE = 0.25;

    static List<Row> all() {
        return Stream.concat(core().stream(), speed().stream()).toList();
    }

    private static List<Row> core() {
        return List.of(
                calls("Encrypted with default threading against gRPC", Contender.ENCRYPTED, Contender.GRPC, 3),
                calls(
                        "Encrypted and non-blocking against gRPC",
                        Contender.ENCRYPTED_NON_BLOCKING,
                        Contender.GRPC_DIRECT,
                        2),
                calls(
                        "Encrypted and non-blocking against RSocket",
                        Contender.ENCRYPTED_NON_BLOCKING,
                        Contender.RSOCKET,
                        1),
                calls("Cleartext against bare Netty", Contender.CLEARTEXT, Contender.NETTY, 0.7),
                rust("Standard dialect against tightbeam-rs", Contender.ENCRYPTED_NON_BLOCKING, 5),
                rust("Rust dialect against tightbeam-rs", Contender.RUST_DIALECT, 2),
                new Row(
                        "p99 at half of gRPC's peak against gRPC",
                        "us",
                        round -> round.p99Micros(Contender.ENCRYPTED, round.rate(Contender.GRPC) / 2),
                        round -> round.p99Micros(Contender.GRPC, round.rate(Contender.GRPC) / 2),
                        true,
                        2),
                rates(
                        "64 KiB calls against gRPC",
                        "MiB/s",
                        1 / 16.0,
                        Contender.ENCRYPTED_LARGE,
                        Contender.GRPC_LARGE,
                        1),
                rates("A stream against gRPC", "MiB/s", Uploads.MEBIBYTES, Contender.STREAM, Contender.GRPC_STREAM, 1),
                calls("The starter with metrics against core", Contender.STARTER, Contender.ENCRYPTED, 0.85),
                calls("Through a gateway against direct", Contender.GATEWAY, Contender.ENCRYPTED, 0.4),
                micro("Sealing against the bare primitives", SealBenchmark.class, "defaultProfile", "primitives", 0.8),
                micro("Sealing on P-256 against Nimbus", SealBenchmark.class, "standardProfile", "nimbus", 2),
                micro("Codec against BouncyCastle", CodecBenchmark.class, "tightbeam", "bouncyCastle", 3),
                micro("Codec against protobuf-java", CodecBenchmark.class, "tightbeam", "protobuf", 0.8),
                rates(
                        "Mutual handshakes against the JDK's TLS 1.3",
                        "/s",
                        1,
                        Contender.HANDSHAKES,
                        Contender.JDK_HANDSHAKES,
                        1),
                new Row(
                        "Allocation per call against 3 KiB",
                        "B",
                        round -> round.allocated(Contender.ENCRYPTED),
                        round -> 3 * 1024,
                        true,
                        1),
                new Row(
                        "Heap per idle connection against 16 KiB",
                        "B",
                        round -> round.idleBytes(10_000),
                        round -> 16 * 1024,
                        true,
                        1),
                cpu("CPU per call with 100 hives against 10", Contender.GATEWAY_100, Contender.GATEWAY_10),
                cpu("The same with ten times the calls in flight", Contender.GATEWAY_100_640, Contender.GATEWAY_10),
                cpu("CPU per call with 640 in flight against 64", Contender.ENCRYPTED_640, Contender.ENCRYPTED),
                new Row(
                        "A refinement of a million states against 30 s",
                        "s",
                        Round::modelSeconds,
                        round -> 30,
                        true,
                        1));
    }

    private static List<Row> speed() {
        return List.of(
                new Row(
                        "SPEED messages against 10 thousand a second",
                        "/s",
                        round -> round.directory("speed", "rate"),
                        round -> 10_000,
                        false,
                        1),
                new Row(
                        "SPEED messages against bare write-and-rename",
                        "/s",
                        round -> round.directory("speed", "rate"),
                        round -> round.directory("bare", "rate"),
                        false,
                        NEAR_BARE),
                new Row(
                        "SPEED median call against 2 ms",
                        "us",
                        round -> round.directory("speed", "median"),
                        round -> 2000,
                        true,
                        1),
                new Row(
                        "SPEED median call against bare files both ways",
                        "us",
                        round -> round.directory("speed", "median"),
                        round -> round.directory("bare", "median"),
                        true,
                        NEAR_BARE),
                new Row(
                        "SPEED per message draining 100 thousand against 10",
                        "us",
                        round -> round.directory("backlog", "long"),
                        round -> round.directory("backlog", "short"),
                        true,
                        FLAT));
    }

    private static Row calls(String work, Contender ours, Contender peer, double target) {
        return rates(work, "calls/s", 1, ours, peer, target);
    }

    private static Row rates(String work, String unit, double scale, Contender ours, Contender peer, double target) {
        return new Row(work, unit, round -> scale * round.rate(ours), round -> scale * round.rate(peer), false, target);
    }

    private static Row rust(String work, Contender ours, double target) {
        return new Row(work, "calls/s", round -> round.rate(ours), Round::rustRate, false, target);
    }

    private static Row micro(String work, Class<?> type, String ours, String peer, double target) {
        return new Row(work, "/s", round -> round.micro(type, ours), round -> round.micro(type, peer), false, target);
    }

    private static Row cpu(String work, Contender many, Contender few) {
        return new Row(work, "us", round -> round.cpuMicros(many), round -> round.cpuMicros(few), true, FLAT);
    }
}
