package io.tightbeam.apsl.internal.cli;

import io.tightbeam.apsl.Specification;
import io.tightbeam.apsl.Strategy;
import io.tightbeam.apsl.TestReport;
import io.tightbeam.apsl.Tester;
import java.io.IOException;
import java.io.InputStream;
import java.io.PrintStream;
import java.net.InetSocketAddress;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(name = "test", description = "Tests a server against an actor. It stops at the first failure.")
final class TestCommand implements Subcommand {
    private static final Pattern ADDRESS = Pattern.compile("(\\[.+]|[^:]+):([0-9]{1,5})");
    private static final Pattern DURATION = Pattern.compile("([0-9]{1,9}) ?(ms|s|m)");
    private static final Map<String, Long> MILLIS = Map.of("ms", 1L, "s", 1000L, "m", 60_000L);

    @Mixin
    SpecificationOptions source = new SpecificationOptions();

    @Parameters(index = "1", paramLabel = "HOST:PORT", description = "The server.")
    String address = "";

    @Option(
            names = "--actor",
            paramLabel = "NAME",
            description = "What the server is to behave as. Default: the only actor.")
    @Nullable
    String actor;

    @Option(names = "--strategy", paramLabel = "NAME", description = "planning or greedy. Default: planning.")
    Strategy strategy = Strategy.PLANNING;

    @Option(names = "--steps", paramLabel = "N", description = "The steps of one run. Default: 500.")
    int steps = 500;

    @Option(names = "--runs", paramLabel = "N", description = "How many runs, their seeds counting up. Default: 1.")
    int runs = 1;

    @Mixin
    GenerationOptions values = new GenerationOptions();

    @Option(
            names = "--timeout",
            paramLabel = "TIME",
            description = "How long the server may take over what it owes. Default: 5s.")
    String timeout = "5s";

    @Option(
            names = "--quiet-time",
            paramLabel = "TIME",
            description = "How long to wait for what it need not send. Default: 50ms.")
    String quiet = "50ms";

    @Option(names = "--valid-only", description = "Sends no invalid messages.")
    boolean validOnly;

    @Option(names = "--missed", description = "Lists what was not covered.")
    boolean missed;

    @Option(
            names = "--reports",
            paramLabel = "DIR",
            description = "Writes an HTML page for each run there, and the trace of a failure.")
    @Nullable
    Path reports;

    @Option(names = "--replay", paramLabel = "FILE", description = "Sends the inputs of a trace instead.")
    @Nullable
    Path replay;

    @Override
    public boolean run(InputStream in, PrintStream out) throws IOException {
        if (runs < 1) {
            throw new IllegalArgumentException("--runs is " + runs + "; expected at least 1");
        }
        Specification specification = source.load();
        Tester plain = Tester.of(specification, source.actor(specification, actor), address())
                .strategy(strategy)
                .steps(steps)
                .generation(values.generation())
                .timeout(duration("--timeout", timeout))
                .quiet(duration("--quiet-time", quiet))
                .invalidMessages(!validOnly);
        Tester tester = reports == null ? plain : plain.reportsIn(reports);
        if (replay != null) {
            return print(tester.replay(replay), out);
        }
        return LongStream.range(0, runs)
                .allMatch(run -> print(tester.seed(values.seed + run).run(), out));
    }

    private boolean print(TestReport report, PrintStream out) {
        out.println(report);
        if (missed) {
            Stream.of(report.messages(), report.transitions())
                    .flatMap(coverage -> coverage.missed().stream())
                    .forEach(item -> out.println("Missed: " + item));
        }
        if (!report.passed() && replay == null) {
            out.println(
                    reports == null
                            ? "For a trace to replay, add --reports DIR"
                            : "The trace to replay is in " + reports);
        }
        return report.passed();
    }

    private InetSocketAddress address() {
        Matcher parts = ADDRESS.matcher(address);
        int port = parts.matches() ? Integer.parseInt(parts.group(2)) : 0;
        if (port < 1 || port > 65_535) {
            throw new IllegalArgumentException(
                    "The server is '" + address + "'; expected HOST:PORT, such as localhost:9000");
        }
        return new InetSocketAddress(parts.group(1), port);
    }

    private static Duration duration(String option, String text) {
        Matcher parts = DURATION.matcher(text);
        if (!parts.matches()) {
            throw new IllegalArgumentException(option + " is '" + text + "'; expected a time such as 200ms, 5s or 1m");
        }
        return Duration.ofMillis(Long.parseLong(parts.group(1)) * MILLIS.getOrDefault(parts.group(2), 0L));
    }
}
