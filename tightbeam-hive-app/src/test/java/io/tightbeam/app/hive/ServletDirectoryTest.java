package io.tightbeam.app.hive;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.tightbeam.spring.internal.SetupException;
import java.io.IOException;
import java.net.URLClassLoader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HexFormat;
import java.util.List;
import java.util.zip.Deflater;
import java.util.zip.ZipEntry;
import java.util.zip.ZipOutputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ServletDirectoryTest {
    private static final String JAVA_17 = "cafebabe0000003d";

    @TempDir
    Path directory;

    @Test
    void takesJarsInOrderOfNameAndPassesOverHiddenAndOtherFiles() throws IOException {
        Path second = jar("b.JAR", "b/B.class", JAVA_17);
        Path first = jar("a #1.jar", "a/A.class", JAVA_17);
        Path library = jar("lib/c.jar", "c/C.class", JAVA_17);
        Files.writeString(directory.resolve("._a.jar"), "not a jar");
        Files.writeString(directory.resolve("README"), "not a jar");

        ServletDirectory read = ServletDirectory.read(directory);
        assertThat(read.servlets()).extracting(ServletJar::file).containsExactly(first, second);
        assertThat(read.libraries()).extracting(ServletJar::file).containsExactly(library);
        try (URLClassLoader loader = read.classLoader(null)) {
            assertThat(List.of("a/A.class", "c/C.class")).allMatch(name -> loader.getResource(name) != null);
        }
    }

    @Test
    void jarsMayShareAClassButNotDisagreeOnIt() throws IOException {
        jar("pay-1.jar", "a/A.class", JAVA_17);
        jar("refund.jar", "a/A.class", JAVA_17);
        assertThat(ServletDirectory.read(directory).servlets()).hasSize(2);
        jar("pay-2.jar", "a/A.class", JAVA_17 + "00");
        assertRefused("pay-1.jar", "pay-2.jar", "different versions of a/A.class");
    }

    @Test
    void damageInsideAnEntryIsFound() throws IOException {
        Path jar = jar("a.jar", "a/A.class", JAVA_17 + "5eed5eed");
        HexFormat hex = HexFormat.of();
        Files.write(jar, hex.parseHex(hex.formatHex(Files.readAllBytes(jar)).replace("5eed5eed", "5eed5eee")));
        assertRefused("a.jar", "a/A.class is damaged");
    }

    @ParameterizedTest
    @CsvSource({
        "cafebabe0000008f, compiled for Java 99",
        "cafe, is not a class file",
        "0000000000000000, is not a class file"
    })
    void classThatThisJavaCannotLoadIsRefusedInALibraryToo(String content, String reason) throws IOException {
        jar("lib/a.jar", "a/A.class", content);
        assertRefused("a.jar", reason);
    }

    @Test
    void laterJavasClassesInAMultiReleaseJarAreLeftAlone() throws IOException {
        jar("a.jar", "META-INF/versions/99/a/A.class", "cafebabe0000008f");
        assertThat(ServletDirectory.read(directory).servlets().get(0).classes()).isEmpty();
    }

    @Test
    void libraryMayCarrySomeClassesForALaterJava() throws IOException {
        jar("lib/a.jar", "a/Panama.class", "cafebabe0000008f", "a/A.class", JAVA_17);
        assertThat(ServletDirectory.read(directory).libraries().get(0).classes())
                .hasSize(2);
    }

    @Test
    void jarGivenInPlaceOfItsDirectoryIsRefused() throws IOException {
        Path jar = jar("a.jar", "a/A.class", JAVA_17);
        assertThatThrownBy(() -> ServletDirectory.read(jar)).hasMessageContaining("a.jar is a file");
    }

    private void assertRefused(String... words) {
        assertThatThrownBy(() -> ServletDirectory.read(directory))
                .isInstanceOf(SetupException.class)
                .hasMessageContainingAll(words);
    }

    private Path jar(String name, String... entriesAndHex) throws IOException {
        Path jar = directory.resolve(name);
        Files.createDirectories(jar.getParent());
        try (ZipOutputStream out = new ZipOutputStream(Files.newOutputStream(jar))) {
            out.setLevel(Deflater.NO_COMPRESSION);
            for (int i = 0; i < entriesAndHex.length; i += 2) {
                out.putNextEntry(new ZipEntry(entriesAndHex[i]));
                out.write(HexFormat.of().parseHex(entriesAndHex[i + 1]));
            }
        }
        return jar;
    }
}
