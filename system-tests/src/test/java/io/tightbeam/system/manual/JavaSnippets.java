package io.tightbeam.system.manual;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.micrometer.observation.transport.Kind;
import io.tightbeam.system.manual.Page.Block;
import java.io.File;
import java.io.IOException;
import java.io.InputStream;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import javax.tools.Diagnostic;
import javax.tools.DiagnosticCollector;
import javax.tools.JavaFileObject;
import javax.tools.SimpleJavaFileObject;
import javax.tools.ToolProvider;

/**
 * Compiles snippets as a user's code: outside our packages, and with only the public ones imported. What a page takes for
 * granted is declared in {@code snippet-context.txt}. A body of {@code ...} stands for any.
 */
final class JavaSnippets {
    /** After a line that closes something at the margin, or is a whole statement or declaration there. */
    private static final Pattern BETWEEN_PARTS = Pattern.compile("(?<=[;}]( {1,80}//[^\n]{0,120})?\n)(?=\n*[^\\s}])");

    private static final Pattern DECLARATION =
            Pattern.compile("\\s*(@|(final |sealed )?(class|interface|record|enum) )");

    private final Map<String, String> contexts = new HashMap<>();
    private final List<Path> libraries;
    private final StringBuilder imports = new StringBuilder();

    JavaSnippets(List<Path> libraries) throws IOException {
        this.libraries = libraries;
        try (InputStream in = Objects.requireNonNull(getClass().getResourceAsStream("/snippet-context.txt"))) {
            for (String section : new String(in.readAllBytes(), UTF_8).split("(?m)^== ")) {
                String[] parts = section.split("\\R", 2);
                contexts.put(parts[0], parts[1]);
            }
        }
        for (Path library : libraries) {
            try (Stream<Path> files = Files.walk(library)) {
                files.filter(file -> file.toString().endsWith(".class"))
                        .map(file -> library.relativize(file.getParent()).toString())
                        .filter(name -> !name.contains("internal"))
                        .distinct()
                        .forEach(name -> imports.append("import " + name.replace(File.separatorChar, '.') + ".*;\n"));
            }
        }
    }

    /** Returns the compiler's complaints, each with the place of its snippet. */
    List<String> errorsIn(List<Block> blocks, Path output) {
        List<Source> sources = new ArrayList<>();
        for (Block block : blocks) {
            sources.add(new Source(block, wrap(block, "Snippet" + sources.size())));
        }
        String classPath = Stream.concat(
                        libraries.stream().map(Path::toString), Stream.of(System.getProperty("java.class.path")))
                .collect(Collectors.joining(File.pathSeparator));
        List<String> options =
                List.of("-proc:none", "-XDshould-stop.ifError=FLOW", "-cp", classPath, "-d", output.toString());
        DiagnosticCollector<JavaFileObject> problems = new DiagnosticCollector<>();
        ToolProvider.getSystemJavaCompiler()
                .getTask(null, null, problems, options, null, sources)
                .call();
        return problems.getDiagnostics().stream()
                .filter(problem -> problem.getKind() == Diagnostic.Kind.ERROR)
                .map(problem -> problem.getSource() + ": " + problem.getMessage(Locale.ROOT))
                .toList();
    }

    private String wrap(Block block, String name) {
        String code = block.code().replaceAll("\\{ \\.\\.\\. }|(?<=-> )\\.\\.\\.", "{ throw new Error(); }");
        Map<Boolean, String> parts = BETWEEN_PARTS
                .splitAsStream(code)
                .collect(Collectors.partitioningBy(
                        part -> DECLARATION.matcher(part).lookingAt(), Collectors.joining()));
        Map<Boolean, String> shared = importsApart("all");
        Map<Boolean, String> own = importsApart(block.page());
        // The snippet's types hide the shared ones, and so give their types to the page's variables.
        return "%s%s%s class %s { %s static class Page { %s%s void run() throws Exception { %s } } }"
                .formatted(
                        imports,
                        shared.get(true),
                        own.get(true),
                        name,
                        shared.get(false),
                        own.get(false),
                        parts.get(true),
                        parts.get(false));
    }

    private Map<Boolean, String> importsApart(String context) {
        return contexts.getOrDefault(context, "")
                .lines()
                .collect(Collectors.partitioningBy(
                        line -> line.startsWith("import "), Collectors.joining("\n", "", "\n")));
    }

    private static final class Source extends SimpleJavaFileObject {
        private final Block block;
        private final String code;

        Source(Block block, String code) {
            super(URI.create("snippet:///" + block.page() + block.line() + ".java"), Kind.SOURCE);
            this.block = block;
            this.code = code;
        }

        @Override
        public CharSequence getCharContent(boolean ignoreEncodingErrors) {
            return code;
        }

        @Override
        public String toString() {
            return block.toString();
        }
    }
}
