package io.tightbeam.system;

import static org.assertj.core.api.Assertions.assertThat;

import io.tightbeam.system.ledger.Ledger.Entry;
import io.tightbeam.transport.Client;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.jar.JarFile;
import java.util.zip.ZipEntry;
import java.util.zip.ZipFile;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The one start of the gateway's and the hive's jars in a build without profiles. */
class SmokeIT {
    @Test
    void signedEncryptedCallCrossesTheGatewayToAServletThatTheHiveLoadedFromAJar() throws IOException {
        try (Colony colony = new Colony()) {
            App gateway = colony.gateways.get(0).start();
            App hive = colony.hives
                    .get(0)
                    .with("TIGHTBEAM_HIVE_CLUSTERS", gateway.address())
                    .start();
            gateway.awaitReady();
            hive.awaitReady();

            try (Client client = colony.client(gateway.address())) {
                assertThat(client.servlet("greet", Entry.class, String.class).call(new Entry("bob")))
                        .isEqualTo("Hello BOB from CN=ada");
            }
        }
    }

    @Test
    void jarsHoldTheNativeCurveLibrary() throws IOException {
        for (Path app : List.of(Jars.GATEWAY, Jars.HIVE)) {
            try (ZipFile jar = new ZipFile(app.toFile())) {
                assertThat(jar.stream().map(ZipEntry::getName))
                        .anyMatch(name -> name.contains("secp256k1-kmp-jni-jvm-linux"))
                        .anyMatch(name -> name.contains("secp256k1-kmp-jvm"));
            }
        }
    }

    @ParameterizedTest
    @CsvSource({
        "tightbeam-cluster-app, tightbeam-cluster-app.jar",
        "tightbeam-hive-app, tightbeam-hive-app.jar",
        "sample-servlet-app, sample-servlet-app.jar",
        "tightbeam-cli, tightbeam-cli.jar",
        "extensions/tightbeam-apsl, tightbeam-apsl.jar"
    })
    void runnableJarAllowsNativeCodeSoThatNewerJdksDoNotWarn(String module, String file) throws IOException {
        try (JarFile jar = new JarFile(Build.CURRENT.jar(module, file).toFile())) {
            assertThat(jar.getManifest().getMainAttributes().getValue("Enable-Native-Access"))
                    .isEqualTo("ALL-UNNAMED");
        }
    }
}
