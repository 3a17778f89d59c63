package io.tightbeam.speed.internal.format;

import java.nio.file.Path;
import java.util.List;

/** A node's own directory. */
public record Home(String name, Path path) {
    public Path inbox() {
        return path.resolve("inbox");
    }

    public Path drafts() {
        return path.resolve("drafts");
    }

    public Path cursors() {
        return path.resolve("cursors");
    }

    public Path cursor(Track track) {
        return cursors().resolve(track.toString());
    }

    public Path aside() {
        return path.resolve("aside");
    }

    /** The lock on the node's name, which also says who claimed that last. */
    public Path owner() {
        return path.resolve("owner");
    }

    public List<Path> directories() {
        return List.of(path, inbox(), drafts(), cursors(), aside());
    }
}
