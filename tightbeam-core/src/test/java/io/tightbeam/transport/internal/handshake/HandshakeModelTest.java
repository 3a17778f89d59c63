package io.tightbeam.transport.internal.handshake;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.condition.EnabledIfSystemProperty;
import org.junit.jupiter.api.io.TempDir;

/** Runs Verifpal on the model. Its result has a letter for each query, then 0 if it holds and 1 if it is broken. */
@EnabledIfSystemProperty(named = "tightbeam.verifpal", matches = "true", disabledReason = "Needs -Pverifpal")
@Timeout(600)
class HandshakeModelTest {
    @TempDir
    Path dir;

    private String verify(int sessions, String... edits) throws IOException, InterruptedException {
        String model = Files.readString(Path.of("src/test/verifpal/handshake.vp"));
        for (int i = 0; i < edits.length; i += 2) {
            assertThat(model).contains(edits[i]);
            model = model.replace(edits[i], edits[i + 1]);
        }
        Path file = Files.writeString(dir.resolve("model.vp"), model);
        Process verifpal = new ProcessBuilder(
                        "verifpal", "verify", file.toString(), "--sessions", "" + sessions, "--result-code", "--quiet")
                .redirectErrorStream(true)
                .redirectOutput(dir.resolve("result").toFile())
                .start();
        try {
            verifpal.waitFor();
        } finally {
            verifpal.destroyForcibly();
        }
        return Files.readString(dir.resolve("result")).strip();
    }

    @Test
    void secrecyForwardSecrecyAndAuthenticationBothWaysHold() throws Exception {
        assertThat(verify(2)).isEqualTo("c0c0a0a0");
    }

    @Test
    void encryptingToTheLongTermKeyLosesForwardSecrecyAlone() throws Exception {
        assertThat(verify(
                        1,
                        "DH_KEX(curve_public, share_key)",
                        "DH_KEX(server_cert, share_key)",
                        "DH_KEX(share, curve_key)",
                        "DH_KEX(share, server_key)",
                        "KEM_ENCAP(kem_public,",
                        "KEM_ENCAP(server_cert,",
                        "KEM_DECAP(kem_key,",
                        "KEM_DECAP(server_key,"))
                .isEqualTo("c1c1a0a0");
    }

    @Test
    void leavingTheEphemeralKeysUnsignedLetsAnyoneBeTheServer() throws Exception {
        assertThat(verify(1, "HASH(server_random, choices, curve_public, kem_public)", "HASH(server_random, choices)"))
                .matches("c1c.a.a1");
    }

    @Test
    void ignoringTheClientsSignatureLetsAnyoneBeTheClient() throws Exception {
        assertThat(verify(1, "client_cert)), proof)?", "client_cert)), proof)")).matches("c0c1a1a.");
    }
}
