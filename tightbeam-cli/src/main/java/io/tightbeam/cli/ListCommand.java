package io.tightbeam.cli;

import io.tightbeam.cli.internal.json.JsonCodec;
import io.tightbeam.command.CliException;
import io.tightbeam.command.Console;
import io.tightbeam.command.Subcommand;
import io.tightbeam.frame.Version;
import io.tightbeam.frame.internal.body.Demands;
import io.tightbeam.servlet.internal.Catalog;
import io.tightbeam.transport.CallException;
import io.tightbeam.transport.Deadline;
import java.io.IOException;
import java.util.List;
import java.util.Optional;
import java.util.StringJoiner;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** Shows a server's servlets. */
@Command(name = "list", description = "Shows a server's servlets, with the shapes and demands of their messages.")
final class ListCommand implements Subcommand {
    @Mixin
    ServerOptions server = new ServerOptions();

    @Option(names = "--servlet", paramLabel = "NAME", description = "Show this one alone.")
    @Nullable
    String servlet;

    @Override
    public void run(Console console) throws IOException {
        Discovery told;
        try {
            told = Discovery.ask(
                            server,
                            server.keys.load(console, false),
                            Optional.ofNullable(servlet),
                            Deadline.after(server.deadline))
                    .orElseThrow(() -> new CliException("The server publishes no schema", Discovery.TURN_ON));
        } catch (CallException e) {
            throw server.explain(e);
        }
        List<Catalog.Entry> entries = servlet == null ? told.catalog().servlets() : List.of(told.entry(servlet));
        if (entries.isEmpty()) {
            console.note("The server has no servlets");
        }
        for (Catalog.Entry entry : entries) {
            StringJoiner traits = traits();
            add(traits, entry.name().equals(told.catalog().defaultServlet()), "default");
            add(traits, entry.idempotent(), "idempotent");
            console.print(entry.name() + traits);
            show("request", entry.request(), console);
            show("reply  ", entry.reply(), console);
        }
    }

    private static void show(String label, Catalog.Body body, Console console) {
        if (!(body instanceof Catalog.Typed typed)) {
            console.print("  " + label + "  " + (body instanceof Catalog.AnyFrame ? "any frame" : "none"));
            return;
        }
        console.print("  " + label + "  " + typed.name() + demands(typed.demands()));
        String indent = " ".repeat(label.length() + 4);
        try {
            JsonCodec.of(typed.schema()).outline(line -> console.print(indent + line));
        } catch (CliException e) {
            console.print(indent + e.getMessage());
        }
    }

    private static StringJoiner demands(Demands demands) {
        StringJoiner traits = traits();
        add(traits, demands.nonRepudiable(), "signed");
        add(traits, demands.confidential(), "encrypted");
        add(traits, !demands.profileName().isEmpty(), "profile " + demands.profileName());
        add(traits, demands.compressed(), "compressed");
        add(traits, demands.prioritized(), "prioritized");
        add(traits, demands.messageIntegrity(), "message integrity");
        add(traits, demands.frameIntegrity(), "frame integrity");
        add(traits, demands.minVersion() != Version.V0, "at least " + demands.minVersion());
        return traits;
    }

    private static StringJoiner traits() {
        return new StringJoiner(", ", " (", ")").setEmptyValue("");
    }

    private static void add(StringJoiner traits, boolean holds, String trait) {
        if (holds) {
            traits.add(trait);
        }
    }
}
