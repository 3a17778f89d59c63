package io.tightbeam.testing;

import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HexFormat;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;

/** Recorded vectors kept outside the project, in a folder beside it. Tests that need them skip without it. */
public final class Shared {
    private Shared() {}

    public static JsonNode vectors(String name) {
        Path file = Path.of(System.getProperty("tightbeam.root", ".."), "..", "shared", "vectors", name);
        assumeTrue(Files.exists(file), () -> "No recorded vectors at " + file.normalize());
        return new JsonMapper().readTree(file);
    }

    public static byte[] hex(JsonNode text) {
        return HexFormat.of().parseHex(text.asString());
    }
}
