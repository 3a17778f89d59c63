package io.tightbeam.testing.fuzz;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.tightbeam.der.DerException;
import io.tightbeam.transport.internal.wire.RecordSplitter;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.function.Consumer;
import java.util.function.Function;

/**
 * One way into a parser.
 *
 * @param seeds valid inputs, from which the fuzzer starts
 * @param check parses an input, and asserts what must hold of the result
 * @param refusals the exceptions that the parser documents; any other is a fault
 */
public record Parser(String name, List<byte[]> seeds, Check check, List<Class<? extends Exception>> refusals) {
    @FunctionalInterface
    public interface Check {
        void run(byte[] input) throws Exception;
    }

    @SafeVarargs
    public static Parser of(String name, List<byte[]> seeds, Check check, Class<? extends Exception>... refusals) {
        return new Parser(name, seeds, check, List.of(refusals));
    }

    /** Returns a parser of UTF-8 text. */
    @SafeVarargs
    public static Parser ofText(
            String name, List<String> seeds, Consumer<String> check, Class<? extends Exception>... refusals) {
        List<byte[]> encoded = seeds.stream().map(seed -> seed.getBytes(UTF_8)).toList();
        return of(name, encoded, input -> check.accept(new String(input, UTF_8)), refusals);
    }

    /** Takes a step that must work on whatever was accepted, so that its failure cannot pass for a refusal. */
    public static <T> T must(Callable<T> step) {
        try {
            return step.call();
        } catch (Exception e) {
            throw new AssertionError("The input was accepted, but then failed", e);
        }
    }

    /** Asserts that a canonical format gives back the bytes it took. */
    public static void writesBack(byte[] input, Callable<byte[]> writer) {
        int at = Arrays.mismatch(input, must(writer));
        if (at >= 0) {
            throw new AssertionError("The input was accepted, but is written back differently from offset " + at);
        }
    }

    /** Asserts of a format that may drop or normalise things that a second reading and writing changes no more. */
    public static <T> void settles(T value, Function<T, byte[]> writer, Function<byte[], T> reader) {
        byte[] written = must(() -> writer.apply(value));
        writesBack(written, () -> writer.apply(reader.apply(written)));
    }

    /** Refuses what the record splitter would never hand on. */
    public static byte[] whole(byte[] record) {
        if (record.length == 0 || RecordSplitter.declaredSize(record, 0, record.length) != record.length) {
            throw new DerException(0, "Not one record");
        }
        return record;
    }

    boolean accepts(byte[] input) throws Exception {
        try {
            check.run(input);
            return true;
        } catch (Exception e) {
            // Exactly these classes: a NumberFormatException is no documented IllegalArgumentException.
            if (refusals.contains(e.getClass())) {
                return false;
            }
            throw e;
        }
    }
}
