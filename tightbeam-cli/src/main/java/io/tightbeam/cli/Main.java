package io.tightbeam.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.tightbeam.command.Console;
import io.tightbeam.command.Subcommand;
import io.tightbeam.crypto.Profile;
import java.io.FileDescriptor;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.PrintWriter;
import java.time.Duration;
import java.util.List;
import java.util.Objects;
import java.util.ServiceLoader;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.ExitCode;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.ParseResult;
import picocli.CommandLine.ScopeType;
import picocli.CommandLine.UnmatchedArgumentException;

/** Runs {@code tightbeam}. It exits with 0 on success, 2 for a mistake in the arguments, and 1 for any other failure. */
@Command(
        name = "tightbeam",
        description = "Makes development keys, calls servlets and inspects frames.",
        mixinStandardHelpOptions = true,
        scope = ScopeType.INHERIT,
        usageHelpWidth = 110)
public final class Main {
    private Main() {}

    /** Runs one command and exits. */
    public static void main(String[] arguments) {
        // Not System.out, which would hide a full disk or a closed pipe.
        PrintWriter out = new PrintWriter(new FileOutputStream(FileDescriptor.out), false, UTF_8);
        PrintWriter err = new PrintWriter(System.err, false, UTF_8);
        System.exit(run(new Console(System.in, out, err, System.getenv()), arguments));
    }

    static int run(Console console, String... arguments) {
        int status = ExitCode.SOFTWARE;
        String failure = null;
        try {
            execute(parser(console).parseArgs(arguments), console);
            status = ExitCode.OK;
        } catch (ParameterException e) {
            failure = usage(e);
            status = ExitCode.USAGE;
        } catch (IOException | RuntimeException | Error e) {
            failure = Failures.describe(e);
        }
        if (console.out().checkError() && failure == null) {
            failure = "Standard output could not be written";
            status = ExitCode.SOFTWARE;
        }
        if (failure != null) {
            console.note("error: " + failure);
        }
        return status;
    }

    private static CommandLine parser(Console console) {
        CommandLine parser = new CommandLine(new Main());
        parser.getCommandSpec()
                .version("tightbeam "
                        + Objects.requireNonNullElse(
                                Main.class.getPackage().getImplementationVersion(), "(unpackaged)"));
        List.of(new KeysCommand(), new SpeedKeyCommand(), new ListCommand(), new CallCommand(), new InspectCommand())
                .forEach(parser::addSubcommand);
        ServiceLoader.load(Subcommand.class).forEach(parser::addSubcommand);
        return parser.setExpandAtFiles(false)
                .registerConverter(Profile.class, Converters.of(Profiles::parse))
                .registerConverter(Duration.class, Converters.of(Converters::duration))
                .setOut(console.out())
                .setErr(console.err());
    }

    private static void execute(ParseResult parsed, Console console) throws IOException {
        if (CommandLine.printHelpIfRequested(parsed)) {
            return;
        }
        List<CommandLine> named = parsed.asCommandLineList();
        CommandLine last = named.get(named.size() - 1);
        if (!(last.getCommand() instanceof Subcommand command)) {
            throw new ParameterException(
                    last,
                    "Name a command: " + String.join(", ", last.getSubcommands().keySet()));
        }
        command.run(console);
    }

    private static String usage(ParameterException e) {
        List<String> similar = e instanceof UnmatchedArgumentException unknown ? unknown.getSuggestions() : List.of();
        return String.valueOf(e.getMessage()).replaceFirst("^Error: ", "")
                + (similar.isEmpty() ? "" : " (did you mean " + String.join(" or ", similar) + "?)") + "; see '"
                + e.getCommandLine().getCommandSpec().qualifiedName() + " --help'";
    }
}
