package io.tightbeam.apsl.internal.cli;

import io.tightbeam.apsl.Specification;
import java.io.IOException;
import java.io.InputStream;
import java.io.PrintStream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(name = "graph", description = "Writes the transition system of an actor to standard output.")
final class GraphCommand implements Subcommand {
    enum Format {
        MERMAID,
        SVG,
        CSPM
    }

    @Mixin
    SpecificationOptions source = new SpecificationOptions();

    @Option(names = "--actor", paramLabel = "NAME", description = "The actor. Default: the only one.")
    @Nullable
    String actor;

    @Option(names = "--format", paramLabel = "FORMAT", description = "mermaid, svg or cspm. Default: mermaid.")
    Format format = Format.MERMAID;

    @Override
    public boolean run(InputStream in, PrintStream out) throws IOException {
        Specification specification = source.load();
        String name = source.actor(specification, actor);
        out.print(
                switch (format) {
                    case MERMAID -> specification.process(name).toMermaid();
                    case SVG -> specification.toSvg(name);
                    case CSPM -> specification.process(name).toCspm();
                });
        return true;
    }
}
