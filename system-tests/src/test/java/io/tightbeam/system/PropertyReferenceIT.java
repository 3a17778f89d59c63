package io.tightbeam.system;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;

class PropertyReferenceIT {
    @Test
    void thePageSaysWhatTheMetadataDoes() throws IOException {
        Path root = Path.of(System.getProperty("tightbeam.root"));
        Path page = root.resolve("docs/properties.md");
        String expected = PropertyReference.page(root);
        if (Boolean.getBoolean("tightbeam.rewrite-docs")) {
            Files.writeString(page, expected);
        }

        assertThat(expected).contains("| `port` | number | `7420` |", "| `NAME.certificates` | list |");
        assertThat(Files.readString(page))
                .as("mvn verify -Dtightbeam.rewrite-docs rewrites it")
                .isEqualToNormalizingNewlines(expected);
    }
}
