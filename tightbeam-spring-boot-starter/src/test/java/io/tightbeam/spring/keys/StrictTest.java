package io.tightbeam.spring.keys;

import static io.tightbeam.spring.keys.KeyFiles.pay;
import static io.tightbeam.spring.testing.Apps.assertReports;
import static io.tightbeam.spring.testing.Apps.echoing;
import static io.tightbeam.spring.testing.Apps.refusal;
import static org.assertj.core.api.Assertions.assertThat;

import io.tightbeam.crypto.DevCa;
import io.tightbeam.crypto.Profile;
import io.tightbeam.spring.testing.Logs;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class StrictTest {
    @TempDir
    Path directory;

    private KeyFiles keys;

    @BeforeEach
    void makeKeys() throws IOException {
        keys = new KeyFiles(directory, Profile.DEFAULT);
    }

    private static List<String> notices(Logs logs) {
        return logs.lines().stream()
                .filter(line -> line.contains("tightbeam.strict is off"))
                .toList();
    }

    @ParameterizedTest
    @CsvSource({"strict=false, 1", "send-strict=true, 1", "strict=true, 0"})
    void applicationWithSignedTypesSaysOnceThatItIsNotStrict(String setting, int notices) {
        try (Logs logs = new Logs()) {
            keys.bank(setting).run(context -> {
                assertThat(notices(logs)).hasSize(notices);
                assertThat(pay(context).signer()).isEqualTo("CN=ada");
                assertThat(notices(logs)).hasSize(notices);
            });
        }
    }

    @Test
    void applicationWithoutSignedTypesSaysNothing() {
        try (Logs logs = new Logs()) {
            echoing().run(context -> assertThat(context).hasNotFailed());
            assertThat(notices(logs)).isEmpty();
        }
    }

    @ParameterizedTest
    @CsvSource({
        "false, certificates, true",
        "true, certificates, false",
        "true, authorities.bank, true",
    })
    void rootsWithOneNameAndTwoKeysNeedALabelWhenStrict(boolean strict, String property, boolean oneParty)
            throws IOException {
        Path next = Files.createDirectory(directory.resolve("next"));
        DevCa rekeyed = DevCa.create("test", Profile.DEFAULT);
        rekeyed.write(next);
        rekeyed.issueTo(next, "bank", "127.0.0.1");

        keys.keyless(
                        "strict=" + strict,
                        "identity.certificate=@next/bank.pem identity.private-key=@next/bank.key",
                        "identity.retired[0].certificate=@bank.pem identity.retired[0].private-key=@bank.key",
                        "trust-stores.roots." + property + "=@ca.pem,@next/ca.pem client.trust-store=roots")
                .run(context -> {
                    if (oneParty) {
                        assertThat(pay(context).signer()).isEqualTo("CN=ada");
                    } else {
                        assertThat(refusal(() -> pay(context))).contains("store its CAs under one label");
                    }
                });
    }

    @Test
    void caCannotBeInTwoAuthorities() {
        assertReports(
                keys.bank("trust-stores.partners.authorities.a=@ca.pem trust-stores.partners.authorities.b=@ca.pem"),
                "is in the authorities 'a' and 'b'");
    }
}
