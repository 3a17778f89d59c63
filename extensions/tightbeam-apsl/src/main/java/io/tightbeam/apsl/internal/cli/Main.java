package io.tightbeam.apsl.internal.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.tightbeam.apsl.MessageException;
import io.tightbeam.apsl.SpecificationException;
import io.tightbeam.apsl.internal.syntax.Names;
import java.io.IOException;
import java.io.InputStream;
import java.io.PrintStream;
import java.io.PrintWriter;
import java.io.UncheckedIOException;
import java.util.Objects;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.ParseResult;
import picocli.CommandLine.ScopeType;

/** Runs {@code apsl}. It exits with 0 on success, 2 for a mistake in the arguments, and 1 for any other failure. */
@Command(
        name = "apsl",
        description = "Checks protocol specifications, and tests servers against them.",
        mixinStandardHelpOptions = true,
        scope = ScopeType.INHERIT,
        usageHelpWidth = 110,
        subcommands = {
            CheckCommand.class,
            GenerateCommand.class,
            DecodeCommand.class,
            TestCommand.class,
            GraphCommand.class
        })
public final class Main {
    private Main() {}

    /** Runs one command and exits. */
    public static void main(String[] arguments) {
        System.exit(run(System.in, System.out, System.err, arguments));
    }

    static int run(InputStream in, PrintStream out, PrintStream err, String... arguments) {
        try {
            boolean well = execute(parser(out).parseArgs(arguments), in, out);
            if (out.checkError()) {
                throw new IOException("Standard output could not be written");
            }
            return well ? 0 : 1;
        } catch (ParameterException e) {
            String command = e.getCommandLine().getCommandSpec().qualifiedName();
            err.println("error: " + String.valueOf(e.getMessage()).replaceFirst("^Error: ", "") + "; see '" + command
                    + " --help'");
            return 2;
        } catch (SpecificationException | MessageException | UncheckedIOException | IOException e) {
            err.println("error: " + e.getMessage());
            return 1;
        } catch (IllegalArgumentException e) {
            err.println("error: " + e.getMessage());
            return 2;
        }
    }

    private static CommandLine parser(PrintStream out) {
        CommandLine parser = new CommandLine(new Main());
        parser.getCommandSpec()
                .version("apsl "
                        + Objects.requireNonNullElse(
                                Main.class.getPackage().getImplementationVersion(), "(unpackaged)"));
        return parser.setExpandAtFiles(false)
                .setCaseInsensitiveEnumValuesAllowed(true)
                .setOut(new PrintWriter(out, true, UTF_8));
    }

    private static boolean execute(ParseResult parsed, InputStream in, PrintStream out) throws IOException {
        if (CommandLine.printHelpIfRequested(parsed)) {
            return true;
        }
        CommandLine parser = parsed.commandSpec().commandLine();
        if (parsed.hasSubcommand() && parsed.subcommand().commandSpec().userObject() instanceof Subcommand command) {
            return command.run(in, out);
        }
        throw new ParameterException(
                parser,
                "Name a command: " + Names.either(parser.getSubcommands().keySet()));
    }
}
