package io.tightbeam.testing.fuzz;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.DynamicTest.dynamicTest;

import java.io.ByteArrayOutputStream;
import java.net.URL;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.TestFactory;
import org.junit.jupiter.api.TestInstance;
import org.junit.jupiter.api.io.TempDir;

/**
 * Parsers that {@code scripts/fuzz.sh} fuzzes together. As an ordinary test it replays their seeds, and the inputs kept
 * in the resource directory {@code fuzz/NAME} because they once found a fault.
 *
 * <p>The low six bits of an input's first byte pick the parser. The next says that a piece of the input is to be repeated,
 * and the highest that the input is {@link LooseDer}. Kept inputs depend on that, so add parsers at the end.
 */
@TestInstance(TestInstance.Lifecycle.PER_CLASS)
public abstract class FuzzTarget {
    private static final int LOOSE = 0x80;
    private static final int REPEATED = 0x40;
    private static final int PARSER = 0x3f;

    private List<Parser> parsers;
    private Path scratch;

    protected abstract List<Parser> parsers() throws Exception;

    /** Returns a directory for parsers that read only files. */
    protected final Path scratch() {
        return scratch;
    }

    @BeforeAll
    final void workIn(@TempDir Path directory) {
        scratch = directory;
    }

    private List<Parser> all() throws Exception {
        if (parsers == null) {
            parsers = parsers();
        }
        return parsers;
    }

    /** Returns whether the input was accepted; throws if it was neither that nor refused in the documented way. */
    final boolean run(byte[] input) throws Exception {
        if (input.length == 0 || (input[0] & PARSER) >= all().size()) {
            return false;
        }
        byte[] rest = Arrays.copyOfRange(input, 1, input.length);
        rest = (input[0] & REPEATED) == 0 ? rest : repeat(rest);
        return all().get(input[0] & PARSER).accepts((input[0] & LOOSE) == 0 ? rest : LooseDer.tighten(rest));
    }

    /**
     * Two bytes give a piece's place in what follows, and a third its length and how often it stands, up to 8,192 times.
     * Overflowing a stack takes such inputs, and mutation alone seldom makes them.
     */
    private static byte[] repeat(byte[] input) {
        if (input.length < 4) {
            return input;
        }
        int from = 3 + ByteBuffer.wrap(input).getChar() % (input.length - 3);
        int length = Math.min(1 + (input[2] >> 4 & 0xf), input.length - from);
        ByteArrayOutputStream out = new ByteArrayOutputStream();
        out.write(input, 3, from - 3);
        for (int more = (1 << (input[2] & 0xf) % 14) - 1; more > 0; more--) {
            out.write(input, from, length);
        }
        out.write(input, from, input.length - from);
        return out.toByteArray();
    }

    final List<byte[]> seeds() throws Exception {
        List<byte[]> inputs = new ArrayList<>();
        for (int i = 0; i < all().size(); i++) {
            for (byte[] seed : all().get(i).seeds()) {
                inputs.add(prefixed(i, seed));
                if (LooseDer.isDer(seed)) {
                    inputs.add(prefixed(i | LOOSE, LooseDer.loosen(seed)));
                }
            }
            byte[] last = inputs.get(inputs.size() - 1);
            inputs.add(ByteBuffer.allocate(3 + last.length)
                    .put((byte) (last[0] | REPEATED))
                    .putShort((short) (last.length / 2))
                    .put((byte) 0x1a)
                    .put(last, 1, last.length - 1)
                    .array());
        }
        return inputs;
    }

    final List<Path> kept() throws Exception {
        String name = getClass().getSimpleName().replace("FuzzTest", "").toLowerCase(Locale.ROOT);
        URL directory = getClass().getResource("/fuzz/" + name);
        if (directory == null) {
            return List.of();
        }
        try (Stream<Path> files = Files.list(Path.of(directory.toURI()))) {
            return files.sorted().toList();
        }
    }

    private static byte[] prefixed(int first, byte[] rest) {
        return ByteBuffer.allocate(1 + rest.length).put((byte) first).put(rest).array();
    }

    @TestFactory
    final Stream<DynamicTest> everyParserAcceptsItsSeeds() throws Exception {
        return all().stream()
                .map(parser -> dynamicTest(parser.name(), () -> {
                    assertThat(parser.seeds()).isNotEmpty();
                    for (byte[] seed : parser.seeds()) {
                        parser.check().run(LooseDer.isDer(seed) ? LooseDer.tighten(LooseDer.loosen(seed)) : seed);
                    }
                }));
    }

    @TestFactory
    final Stream<DynamicTest> inputsThatFoundAFaultNoLongerDo() throws Exception {
        return kept().stream()
                .map(file -> dynamicTest(file.getFileName().toString(), () -> run(Files.readAllBytes(file))));
    }
}
