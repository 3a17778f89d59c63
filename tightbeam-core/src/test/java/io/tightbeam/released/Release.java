package io.tightbeam.released;

import static java.nio.charset.StandardCharsets.US_ASCII;

import io.tightbeam.crypto.Identity;
import io.tightbeam.crypto.KeyLoader;
import io.tightbeam.crypto.KeySource;
import io.tightbeam.crypto.TrustStore;
import io.tightbeam.frame.Frame;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Clock;
import java.time.Instant;
import java.time.ZoneOffset;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;

/** The files that {@code scripts/pin-release.sh} had one release write. Remembers which of them have been read. */
final class Release {
    /** The sources, since Maven's copy keeps files that have been removed. */
    private static final Path ALL = Path.of("src/test/resources/released");

    private final Path directory;
    private final Set<Path> read = new HashSet<>();

    private Release(Path directory) {
        this.directory = directory;
    }

    static List<Release> all() throws IOException {
        try (Stream<Path> directories = Files.list(ALL)) {
            return directories.sorted().map(Release::new).toList();
        }
    }

    String commit() {
        return directory.getFileName().toString();
    }

    /** Returns a clock that stands at the time when the files were written, so that nothing in them expires. */
    Clock clock() {
        return Clock.fixed(Instant.parse(new String(bytes("written-at"), US_ASCII).strip()), ZoneOffset.UTC);
    }

    byte[] bytes(String name) {
        Path file = directory.resolve(name);
        read.add(file);
        try {
            return Files.readAllBytes(file);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    Frame frame(String name) {
        return Frame.decode(bytes(name + ".der"));
    }

    KeyLoader loader() {
        return KeyLoader.create().withClock(clock());
    }

    KeySource keyFile(String keys, String file) {
        return KeySource.bytes(keys + "/" + file, bytes("keys/" + keys + "/" + file));
    }

    /** Loads a holder's key and chain, with its key-agreement pair if it has one. */
    Identity identity(String keys, String holder) {
        Identity identity = loader().identity(keyFile(keys, holder + ".pem"), keyFile(keys, holder + ".key"));
        String second = holder + "-agreement";
        return Files.exists(directory.resolve("keys/" + keys + "/" + second + ".pem"))
                ? loader().addKeyAgreement(identity, keyFile(keys, second + ".pem"), keyFile(keys, second + ".key"))
                : identity;
    }

    TrustStore trustStore(String keys) {
        return TrustStore.builder()
                .anchors(loader().certificates(keyFile(keys, "ca.pem")))
                .build();
    }

    List<Path> unread() throws IOException {
        try (Stream<Path> files = Files.walk(directory)) {
            return files.filter(file -> Files.isRegularFile(file) && !read.contains(file))
                    .toList();
        }
    }
}
