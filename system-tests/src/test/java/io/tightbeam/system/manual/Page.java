package io.tightbeam.system.manual;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** A Markdown file of the manual. */
record Page(Path file, String text) {
    static final Path ROOT = Path.of(System.getProperty("tightbeam.root"));
    private static final Pattern FENCE = Pattern.compile("(?ms)^( *)```(\\w*)\n(.*?)^\\1```$");

    /** A fenced block, whose code starts on {@code line}. */
    record Block(String page, int line, String language, String code) {
        @Override
        public String toString() {
            return page + ".md:" + line;
        }
    }

    static List<Page> all() throws IOException {
        List<Page> pages = new ArrayList<>();
        for (Path directory : List.of(ROOT, ROOT.resolve("docs"))) {
            try (Stream<Path> files = Files.list(directory)) {
                for (Path file : files.sorted().toList()) {
                    if (file.toString().endsWith(".md")) {
                        pages.add(read(file));
                    }
                }
            }
        }
        return pages;
    }

    static Page read(Path file) throws IOException {
        return new Page(file, Files.readString(file).replace("\r\n", "\n"));
    }

    static List<Block> blocksIn(String language) throws IOException {
        return all().stream()
                .flatMap(page -> page.blocks().stream())
                .filter(block -> block.language().equals(language))
                .toList();
    }

    List<Block> blocks() {
        String name = file.getFileName().toString().replace(".md", "");
        return FENCE.matcher(text)
                .results()
                .map(fence -> new Block(
                        name,
                        (int) text.substring(0, fence.start(3)).lines().count() + 1,
                        fence.group(2),
                        fence.group(3).stripIndent()))
                .toList();
    }

    String prose() {
        return FENCE.matcher(text).replaceAll("");
    }

    /** Returns the anchors that GitHub gives the headings. */
    List<String> anchors() {
        return prose().lines()
                .filter(line -> line.matches("#+ .*"))
                .map(line ->
                        line.replaceAll("^#+ |[^\\w -]", "").replace(' ', '-').toLowerCase(Locale.ROOT))
                .toList();
    }

    @Override
    public String toString() {
        return file.getFileName().toString();
    }
}
