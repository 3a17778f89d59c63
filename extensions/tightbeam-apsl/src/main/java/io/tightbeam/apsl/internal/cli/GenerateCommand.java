package io.tightbeam.apsl.internal.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.tightbeam.apsl.MessageGenerator;
import io.tightbeam.apsl.Specification;
import java.io.IOException;
import java.io.InputStream;
import java.io.PrintStream;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(name = "generate", description = "Writes instances of messages to standard output.")
final class GenerateCommand implements Subcommand {
    enum Format {
        TEXT,
        HEX,
        RAW
    }

    @Mixin
    SpecificationOptions source = new SpecificationOptions();

    @Parameters(index = "1..*", paramLabel = "MESSAGE", description = "The messages. Default: all.")
    List<String> messages = new ArrayList<>();

    @Mixin
    GenerationOptions values = new GenerationOptions();

    @Option(names = "--count", paramLabel = "N", description = "How many of each. Default: 1.")
    int count = 1;

    @Option(names = "--format", paramLabel = "FORMAT", description = "text, hex or raw. Default: text.")
    Format format = Format.TEXT;

    @Option(names = "--invalid", description = "Breaks one field of each. As text, it is shown in hexadecimal.")
    boolean invalid;

    @Override
    public boolean run(InputStream in, PrintStream out) throws IOException {
        if (count < 1) {
            throw new IllegalArgumentException("--count is " + count + "; expected at least 1");
        }
        Specification specification = source.load();
        MessageGenerator generator = specification.generator(values.seed, values.generation());
        for (String name : messages.isEmpty() ? specification.messages() : messages) {
            for (int i = 0; i < count && !out.checkError(); i++) {
                if (format == Format.TEXT && !invalid) {
                    out.println(generator.next(name));
                } else {
                    byte[] bytes = invalid
                            ? generator.nextInvalid(name)
                            : generator.next(name).bytes();
                    out.writeBytes(
                            format == Format.RAW ? bytes : (HexFormat.of().formatHex(bytes) + "\n").getBytes(UTF_8));
                }
            }
        }
        return true;
    }
}
