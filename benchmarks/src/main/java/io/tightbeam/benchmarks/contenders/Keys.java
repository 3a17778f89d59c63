package io.tightbeam.benchmarks.contenders;

import io.tightbeam.crypto.DevCa;
import io.tightbeam.crypto.Identity;
import io.tightbeam.crypto.KeyLoader;
import io.tightbeam.crypto.KeySource;
import io.tightbeam.crypto.Profile;
import io.tightbeam.crypto.Security;
import io.tightbeam.crypto.TrustStore;
import io.tightbeam.transport.internal.spi.Dialect;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;

/** A CA with a server and a client, as PEM files. */
public record Keys(Path directory) {
    static final String RUST = "rs-0.17";

    /** Makes the keys under {@code parent}, unless they are there. The peers' TLS takes those of the standard profile. */
    public static Keys of(Path parent, Profile profile) throws IOException {
        return of(parent.resolve(profile.name()), DevCa.create("benchmarks", profile));
    }

    /** Makes keys that tightbeam-rs accepts. */
    public static Keys forRust(Path parent) throws IOException {
        return of(parent.resolve(RUST), Dialect.named(RUST).issuing(DevCa.create("benchmarks", Profile.DEFAULT)));
    }

    private static Keys of(Path directory, DevCa ca) throws IOException {
        if (!Files.exists(directory)) {
            ca.write(directory);
            ca.issueTo(directory, "server", "localhost", "127.0.0.1");
            ca.issueTo(directory, "client");
        }
        return new Keys(directory);
    }

    File file(String name) {
        return directory.resolve(name).toFile();
    }

    public Identity identity(String name) {
        return KeyLoader.create().identity(source(name + ".pem"), source(name + ".key"));
    }

    public TrustStore trustStore() {
        return TrustStore.builder()
                .anchors(KeyLoader.create().certificates(source("ca.pem")))
                .build();
    }

    Security security(String name) {
        return Security.builder()
                .identity(identity(name))
                .trustStore(trustStore())
                .build();
    }

    KeySource source(String name) {
        return KeySource.file(directory.resolve(name));
    }
}
