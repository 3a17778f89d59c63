package io.tightbeam.apsl.internal.cli;

import io.tightbeam.apsl.MessageDecoder;
import io.tightbeam.apsl.internal.model.Values;
import io.tightbeam.apsl.internal.syntax.Literals;
import io.tightbeam.apsl.internal.syntax.Position;
import io.tightbeam.apsl.internal.syntax.TextFiles;
import java.io.ByteArrayInputStream;
import java.io.FileInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.PrintStream;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(name = "decode", description = "Prints the messages in a stream of bytes, one a line.")
final class DecodeCommand implements Subcommand {
    private static final int CHUNK = 1 << 14;

    @Mixin
    SpecificationOptions source = new SpecificationOptions();

    @Parameters(index = "1", arity = "0..1", paramLabel = "FILE", description = "The bytes. Default: standard input.")
    String file = "-";

    @Option(
            names = "--message",
            paramLabel = "NAME",
            split = ",",
            description = "The messages that may occur. Default: all.")
    List<String> messages = new ArrayList<>();

    @Option(names = "--hex", description = "The input is hexadecimal text.")
    boolean hex;

    @Override
    public boolean run(InputStream in, PrintStream out) throws IOException {
        MessageDecoder decoder = source.load().decoder(messages.toArray(String[]::new));
        try (InputStream given = file.equals("-") ? in : new FileInputStream(file)) {
            InputStream bytes = hex ? fromHex(given) : given;
            byte[] chunk = new byte[CHUNK];
            for (int count = bytes.read(chunk); count >= 0 && !out.checkError(); count = bytes.read(chunk)) {
                decoder.feed(Arrays.copyOf(chunk, count));
                Stream.generate(decoder::next)
                        .takeWhile(Optional::isPresent)
                        .forEach(message -> out.println(message.get()));
            }
        }
        decoder.finish();
        return true;
    }

    private InputStream fromHex(InputStream in) throws IOException {
        String name = file.equals("-") ? "standard input" : file;
        String text = TextFiles.read(name, in, 4 * Values.MAX_BYTES);
        Matcher stray = Pattern.compile("[^\\p{XDigit}\\s]").matcher(text);
        if (stray.find()) {
            String before = text.substring(0, stray.start() + 1);
            throw new Position(name, (int) before.lines().count(), stray.start() - before.lastIndexOf('\n'))
                    .error("Expected a hexadecimal digit but found " + Literals.quote(stray.group()));
        }
        String digits = text.replaceAll("\\s", "");
        if (digits.length() % 2 != 0) {
            throw new IOException(name + " has " + digits.length() + " hexadecimal digits; expected two for each byte");
        }
        return new ByteArrayInputStream(HexFormat.of().parseHex(digits));
    }
}
