package io.tightbeam.app.hive;

import io.tightbeam.spring.internal.SetupException;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.util.Collections;
import java.util.Map;
import java.util.TreeMap;
import java.util.zip.CRC32;
import java.util.zip.CheckedInputStream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipException;
import java.util.zip.ZipFile;

/**
 * A jar that has been read from end to end and found whole.
 *
 * @param classes the checksum of each class file, by its entry's name
 */
record ServletJar(Path file, Map<String, Long> classes) {
    private static final int CLASS_VERSION_OFFSET = 6;
    private static final int CLASS_VERSION_OF_JAVA_0 = 44;

    /** Reads {@code file}, or throws a {@link SetupException} that says why its classes could not be loaded. */
    static ServletJar read(Path file) {
        Map<String, Long> classes = new TreeMap<>();
        // The oldest class decides, since libraries carry some for later Javas that they load only there.
        int needed = Integer.MAX_VALUE;
        try (ZipFile zip = new ZipFile(file.toFile())) {
            for (ZipEntry entry : Collections.list(zip.entries())) {
                String name = entry.getName();
                if (name.startsWith("BOOT-INF/") || name.startsWith("WEB-INF/classes/")) {
                    throw new SetupException(
                            file + " is a whole Spring Boot application, whose classes cannot be loaded as servlets",
                            "Use the plain jar that the build leaves beside it (*.jar.original with Maven, renamed to"
                                    + " *.jar; *-plain.jar with Gradle), or make that application a hive itself with"
                                    + " tightbeam.hive.clusters");
                }
                byte[] start = verify(zip, entry);
                if (name.endsWith(".class") && !name.startsWith("META-INF/") && !name.endsWith("-info.class")) {
                    needed = Math.min(needed, javaNeededBy(name, start));
                    classes.put(name, entry.getCrc());
                }
            }
        } catch (IOException e) {
            throw new SetupException(
                    file + " cannot be read as a jar: " + e.getMessage(),
                    "Check that it is readable, then copy or build it again, or take it out of the directory",
                    e);
        }
        int running = Runtime.version().feature();
        if (!classes.isEmpty() && needed > running) {
            throw new SetupException(
                    file + " was compiled for Java " + needed + ", but this is Java " + running,
                    "Compile it with --release " + running + ", or run the hive on a newer Java");
        }
        return new ServletJar(file, classes);
    }

    /** Returns the entry's first bytes. A class loader never compares checksums, so damage would show only on some call. */
    private static byte[] verify(ZipFile zip, ZipEntry entry) throws IOException {
        try (CheckedInputStream in = new CheckedInputStream(zip.getInputStream(entry), new CRC32())) {
            byte[] start = in.readNBytes(CLASS_VERSION_OFFSET + 2);
            in.transferTo(OutputStream.nullOutputStream());
            if (in.getChecksum().getValue() != entry.getCrc()) {
                throw new ZipException("its entry " + entry.getName() + " is damaged");
            }
            return start;
        }
    }

    private static int javaNeededBy(String name, byte[] start) throws ZipException {
        ByteBuffer header = ByteBuffer.wrap(start);
        if (start.length < CLASS_VERSION_OFFSET + 2 || header.getInt(0) != 0xCAFEBABE) {
            throw new ZipException("its entry " + name + " is not a class file");
        }
        return header.getChar(CLASS_VERSION_OFFSET) - CLASS_VERSION_OF_JAVA_0;
    }
}
