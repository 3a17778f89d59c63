package io.tightbeam.apsl.internal.cli;

import io.tightbeam.apsl.Specification;
import io.tightbeam.test.csp.CspProcess;
import java.io.IOException;
import java.io.InputStream;
import java.io.PrintStream;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;

@Command(
        name = "check",
        description = "Compiles a specification, and makes one of each message to show that there is one.")
final class CheckCommand implements Subcommand {
    @Mixin
    SpecificationOptions source = new SpecificationOptions();

    @Override
    public boolean run(InputStream in, PrintStream out) throws IOException {
        Specification specification = source.load();
        specification.messages().forEach(specification.generator(0)::next);
        out.println("Messages: " + specification.messages().size());
        for (String actor : specification.actors()) {
            CspProcess process = specification.process(actor);
            out.println("Actor " + actor + ": " + process.states().size() + " states, "
                    + process.transitions().size() + " transitions");
        }
        return true;
    }
}
