package io.tightbeam.semp.spring.internal;

import static java.util.Objects.requireNonNull;

import io.tightbeam.internal.util.Checks;
import io.tightbeam.spring.internal.SetupException;
import io.tightbeam.spring.internal.properties.Section;
import java.io.UncheckedIOException;
import java.util.function.Function;
import java.util.function.Supplier;

/** What the factories share about the addresses that they listen on. */
final class Listeners {
    private Listeners() {}

    /** Passes the section's {@code address} and {@code port} on as one text. */
    static <T> T at(Section section, String address, int port, Function<String, T> builder) {
        section.set("port", port, given -> Checks.range("port", given, 0, 65_535));
        String host = address.strip();
        return section.convert("address", host, given -> {
            if (host.matches("([^:]*|\\[.*]):\\d+")) {
                throw new IllegalArgumentException(
                        "'" + host + "' holds a port, which belongs in " + section.prefix() + ".port");
            }
            return builder.apply((host.contains(":") && !host.startsWith("[") ? "[" + host + "]" : host) + ":" + port);
        });
    }

    static <T> T start(Section section, String advice, Supplier<T> start) {
        try {
            return SetupException.advising(advice, start);
        } catch (UncheckedIOException e) {
            throw new SetupException(
                    e.getMessage() + ": " + requireNonNull(e.getCause()).getMessage(),
                    "Stop the process that holds the port or change " + section.prefix() + ".port, and check "
                            + section.prefix() + ".address",
                    e);
        }
    }
}
