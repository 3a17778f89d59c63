package io.tightbeam.speed;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.tightbeam.crypto.CredentialException;
import io.tightbeam.crypto.KeySource;
import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.file.Path;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class SpeedKeyTest {
    private static final String BODY = Base64.getEncoder().encodeToString(Nodes.SECRET);

    @ParameterizedTest
    @ValueSource(strings = {"UTF-8", "UTF-16LE", "UTF-16BE", "UTF-32LE"})
    void isReadHoweverAnEditorSavedIt(String encoding) {
        for (String text : List.of(
                "SPEED-KEY-V1\n" + BODY,
                "\uFEFFSPEED-KEY-V1\r\n" + BODY + "\r\n\r\n",
                "\n  SPEED-KEY-V1 \r\t" + BODY.substring(0, 20) + "\r" + BODY.substring(20) + "\u00a0\u001a",
                "SPEED-KEY-V1\\n" + BODY.replace("=", ""),
                "\"SPEED-KEY-V1\" \r\n\"" + BODY + "\"",
                BODY)) {
            SpeedKey key = SpeedKey.read(KeySource.bytes("key", text.getBytes(Charset.forName(encoding))));
            assertThat(key.secret()).isEqualTo(Nodes.SECRET);
        }
    }

    @Test
    void faultsAreNamedWithoutTheKey() {
        Map.of(
                        "SPEED-KEY-V2\n" + BODY,
                        "version 2",
                        "SPEED-KEY-V1\n" + BODY.substring(0, 40),
                        "holds 30 bytes",
                        "SPEED-KEY-V1\n",
                        "holds 0 bytes",
                        Nodes.KEY_TEXT + Nodes.KEY_TEXT,
                        "one key in base64")
                .forEach((text, words) -> assertThatThrownBy(() -> SpeedKey.read(KeySource.text("my.key", text)))
                        .isInstanceOf(CredentialException.class)
                        .hasMessageContainingAll("my.key", words)
                        .hasMessageNotContaining(BODY.substring(0, 12)));
    }

    @Test
    void newKeysDifferAndAreReadBack(@TempDir Path directory) throws IOException {
        SpeedKey key = SpeedKey.generate();
        key.write(directory.resolve("key"));

        assertThat(SpeedKey.read(directory.resolve("key")).secret())
                .isEqualTo(key.secret())
                .isNotEqualTo(SpeedKey.generate().secret());
        assertThat(key).hasToString("SpeedKey");
    }
}
