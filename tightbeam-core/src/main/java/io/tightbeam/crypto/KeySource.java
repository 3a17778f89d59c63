package io.tightbeam.crypto;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.io.InputStream;
import java.nio.file.AccessDeniedException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Where keys or certificates come from, with the name that errors use for it. A file is read anew on every use. */
public final class KeySource {
    private static final int MAX_BYTES = 16 << 20;

    private final String name;
    private final @Nullable Path file;
    private final byte[] content;

    private KeySource(String name, @Nullable Path file, byte[] content) {
        this.name = requireNonNull(name, "name");
        this.file = file;
        this.content = content;
    }

    /** Returns the source that reads {@code file}, following symbolic links each time. */
    public static KeySource file(Path file) {
        return new KeySource(file.toString(), file, new byte[0]);
    }

    /** Returns a source of a copy of {@code content}; {@code name} says where that came from and is not secret. */
    public static KeySource bytes(String name, byte[] content) {
        return new KeySource(name, null, content.clone());
    }

    /** Returns a source of inline text; {@code name} says where that came from and is not secret. */
    public static KeySource text(String name, String content) {
        return new KeySource(name, null, content.getBytes(UTF_8));
    }

    /** Returns the file's path, or the name that was given. */
    public String name() {
        return name;
    }

    /**
     * Returns a copy of the content, for reading a key in a format that {@link KeyLoader} does not know.
     *
     * @throws CredentialException if it is empty, larger than 16 MiB, or cannot be read
     */
    public byte[] insecureBytes() {
        return read().clone();
    }

    Optional<Path> path() {
        return Optional.ofNullable(file);
    }

    /** Returns the content, which is never empty and must not be changed. */
    byte[] read() {
        byte[] bytes = file == null ? content : read(file);
        if (bytes.length == 0) {
            throw new CredentialException(name + " is empty", "check that it was written or mounted");
        }
        if (bytes.length > MAX_BYTES) {
            throw new CredentialException(
                    name + " is larger than " + (MAX_BYTES >> 20) + " MiB", "check that it is the right file");
        }
        return bytes;
    }

    private byte[] read(Path path) {
        if (Files.isDirectory(path)) {
            throw new CredentialException(name + " is a directory", "name a file in it");
        }
        try (InputStream in = Files.newInputStream(path)) {
            return in.readNBytes(MAX_BYTES + 1);
        } catch (NoSuchFileException e) {
            throw new CredentialException(
                    name + " does not exist" + (path.isAbsolute() ? "" : " at " + path.toAbsolutePath()),
                    "correct the path or create the file");
        } catch (AccessDeniedException e) {
            throw new CredentialException(name + " may not be read", "give this process's user permission", e);
        } catch (IOException e) {
            throw new CredentialException(name + " cannot be read", "check the path and its file system", e);
        }
    }

    @Override
    public String toString() {
        return name;
    }
}
