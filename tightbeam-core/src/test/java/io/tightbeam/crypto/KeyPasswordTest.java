package io.tightbeam.crypto;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.tightbeam.testing.Programs;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.KeyStore;
import java.security.cert.Certificate;
import java.security.cert.X509Certificate;
import java.util.List;
import org.junit.jupiter.api.condition.EnabledIfSystemProperty;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Key store files whose key has another password than the file. */
class KeyPasswordTest {
    private static final KeyLoader OUTER = KeyLoader.create().withPassword("outer-word".toCharArray());

    @TempDir
    Path directory;

    private List<X509Certificate> chain;

    private KeyStore write(String type) throws Exception {
        DevCa.create("dev", Profile.STANDARD).issueTo(directory, "bank");
        chain = OUTER.certificates(file("bank.pem"));
        KeyStore store = KeyStore.getInstance(type);
        store.load(null, null);
        store.setKeyEntry(
                "bank",
                OUTER.privateKey(file("bank.key")),
                "inner-word".toCharArray(),
                chain.toArray(Certificate[]::new));
        try (OutputStream out = Files.newOutputStream(directory.resolve("OLD"))) {
            store.store(out, "outer-word".toCharArray());
        }
        return store;
    }

    private KeySource file(String name) {
        return KeySource.file(directory.resolve(name));
    }

    @ParameterizedTest
    @ValueSource(strings = {"JKS", "PKCS12"})
    void certificatesLoadAndAnIdentityBlamesTheKeysPassword(String type) throws Exception {
        KeyStore store = write(type);

        assertThat(OUTER.certificates(file("OLD"))).isEqualTo(chain);
        assertThat(OUTER.identity(file("OLD"), file("bank.key")).chain()).isEqualTo(chain);
        assertThatThrownBy(() -> OUTER.identity(file("OLD")))
                .isInstanceOf(CredentialException.class)
                .hasMessageContaining(file("OLD") + " but not its private key, which has a password of its own")
                .hasMessageNotContainingAny("damaged", "-word");
        assertThatThrownBy(() -> OUTER.identity(store, "bank"))
                .hasMessageContaining("the key's own password")
                .hasMessageNotContainingAny("damaged", "-word");
    }

    @ParameterizedTest
    @ValueSource(strings = {"JKS", "PKCS12"})
    @EnabledIfSystemProperty(named = "tightbeam.full", matches = "true", disabledReason = "Needs -Pfull")
    void commandInTheAdviceMendsTheFile(String type) throws Exception {
        write(type);
        String advised = "keytool -importkeystore -srckeystore OLD -srcstoretype JKS -destkeystore NEW.p12"
                + " -srcalias ALIAS -destkeypass NEW_PASSWORD";
        assertThatThrownBy(() -> OUTER.identity(file("OLD"))).hasMessageContaining(advised);

        String prompted = " -srcstorepass outer-word -srckeypass inner-word -deststorepass outer-word";
        String[] command =
                (advised.replace("ALIAS", "bank").replace("NEW_PASSWORD", "outer-word") + prompted).split(" ");
        command[0] = Path.of(System.getProperty("java.home"), "bin", "keytool").toString();
        Programs.run(directory, command);

        assertThat(OUTER.identity(file("NEW.p12")).chain()).isEqualTo(chain);
    }
}
