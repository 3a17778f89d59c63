package io.tightbeam.speed.internal.format;

import io.tightbeam.crypto.CredentialException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.List;
import tools.jackson.databind.JsonNode;

/** The directory that a set of nodes shares. */
public record SpeedDirectory(Path root, Disk disk) {
    private static final int VERSION = 1;
    private static final int MAX_FORMAT = 1 << 16;
    private static final String ENTRY = ".node";

    /** Opens {@code path}, making it if need be, and checks that it is of this version and key. */
    public static SpeedDirectory open(Path path, Disk disk, Sealer sealer) throws IOException {
        Path parent = path.toAbsolutePath().getParent();
        if (parent != null && !Files.isDirectory(path)) {
            if (!Files.isDirectory(parent)) {
                Files.createDirectories(parent);
            }
            disk.directory(path);
        }
        SpeedDirectory directory = new SpeedDirectory(path.toRealPath(), disk);
        disk.directory(directory.registry());
        Path format = directory.registry().resolve("format");
        if (!Files.exists(format, LinkOption.NOFOLLOW_LINKS)) {
            directory.makeFormat(format, sealer.keyId());
        }
        directory.checkFormat(format, sealer.keyId());
        return directory;
    }

    /** Nodes that start together queue for this lock, so nothing slow, such as loading Jackson, is done under it. */
    private void makeFormat(Path file, String keyId) throws IOException {
        byte[] content = Json.bytes(Json.object().put("version", VERSION).put("keyId", keyId));
        Path draft = registry().resolve("format.draft");
        Locks.holding(disk, registry().resolve("lock"), Locks.PATIENCE, lock -> {
            if (!Files.exists(file, LinkOption.NOFOLLOW_LINKS)) {
                disk.write(draft, content, true);
                Files.move(draft, file, StandardCopyOption.ATOMIC_MOVE);
            }
            return file;
        });
    }

    private void checkFormat(Path file, String keyId) throws IOException {
        JsonNode format;
        try {
            byte[] content = Disk.read(file, MAX_FORMAT);
            if (content == null) {
                throw new NoSuchFileException(file.toString());
            }
            format = Json.parse(content, content.length);
        } catch (Unfit e) {
            throw new IllegalStateException(file + " is damaged: " + e.getMessage() + "; remove it", e);
        }
        long version = Json.number(format, "version", 0);
        if (version != VERSION) {
            throw new IllegalStateException(root + " is a SPEED directory of version " + version
                    + ", but this release knows only version " + VERSION + "; upgrade, or use another directory");
        }
        if (!Json.text(format, "keyId").equals(keyId)) {
            throw new CredentialException(
                    root + " belongs to another SPEED key",
                    "use that key or another directory; to change the key, stop every node and remove " + file);
        }
    }

    public Path registry() {
        return root.resolve(Names.REGISTRY);
    }

    public Path entry(String name) {
        return registry().resolve(Names.node(name) + ENTRY);
    }

    /** Returns the names that have an entry, live or not. */
    public List<String> registered() throws IOException {
        return Disk.list(registry()).stream()
                .map(file -> file.getFileName().toString())
                .filter(file -> file.endsWith(ENTRY))
                .map(file -> file.substring(0, file.length() - ENTRY.length()))
                .filter(Names::isNode)
                .toList();
    }

    public Home home(String name) {
        return new Home(name, root.resolve(Names.node(name)));
    }
}
