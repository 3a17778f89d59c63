package io.tightbeam.apsl;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HexFormat;
import java.util.stream.Collectors;
import org.junit.jupiter.api.io.TempDir;

/** Compiles specifications from text. */
abstract class Specs {
    static final String BYTE =
            "\ntype Byte is Integer(min=0, max=255) default Byte as U8 codec U8 is BigEndian(length=8)";

    @TempDir
    Path directory;

    Path write(String name, String text) {
        try {
            Files.createDirectories(directory.resolve(name).getParent());
            return Files.writeString(directory.resolve(name), text);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    Specification amsl(String text, Plugin... plugins) {
        return Specification.load(write("m.amsl", text + BYTE), plugins);
    }

    /** Compiles the actor {@code A} over messages of one byte: {@code X} is 'X', and so on. */
    Specification actor(String states) {
        write(
                "letters.amsl",
                "PQRXYZ"
                        .chars()
                        .mapToObj(c -> "message %1$c with letter is Text(value='%1$c') end\n".formatted(c))
                        .collect(Collectors.joining()));
        return Specification.load(write("a.aisl", "import 'letters.amsl' actor A with\n" + states + "\nend"));
    }

    static byte[] hex(String digits) {
        return HexFormat.of().parseHex(digits.replace(" ", ""));
    }
}
