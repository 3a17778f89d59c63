package io.tightbeam.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.tightbeam.command.Console;
import java.io.ByteArrayInputStream;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** What one command did. */
record Run(int status, String out, String err) {
    static Run of(Object... arguments) {
        return with("", Map.of(), arguments);
    }

    static Run with(String input, Map<String, String> environment, Object... arguments) {
        StringWriter out = new StringWriter();
        StringWriter err = new StringWriter();
        Console console = new Console(
                new ByteArrayInputStream(input.getBytes(UTF_8)),
                new PrintWriter(out),
                new PrintWriter(err),
                environment);
        int status = Main.run(console, words(arguments).toArray(String[]::new));
        return new Run(status, out.toString(), err.toString());
    }

    static List<String> words(Object... arguments) {
        return Stream.of(arguments)
                .flatMap(each -> each instanceof List<?> list ? list.stream() : Stream.of(each))
                .map(String::valueOf)
                .toList();
    }

    Run succeeded() {
        assertThat(status).as(out + err).isZero();
        return this;
    }

    /** Returns standard output without its layout. */
    String json() {
        return succeeded().out.replaceAll("\n *", "").replace("\": ", "\":");
    }

    Run failedWith(String... words) {
        assertThat(status).as(out + err).isNotZero();
        assertThat(err.substring(err.indexOf("error: ")))
                .hasLineCount(1)
                .contains(words)
                .doesNotContain("Exception", "Unexpected io.", "Unexpected java");
        return this;
    }
}
