package io.tightbeam.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.tightbeam.crypto.CredentialException;
import io.tightbeam.crypto.DevCa;
import io.tightbeam.crypto.Identity;
import io.tightbeam.crypto.KeyLoader;
import io.tightbeam.crypto.KeySource;
import io.tightbeam.crypto.Profile;
import io.tightbeam.crypto.internal.Certificates;
import io.tightbeam.testing.fuzz.Parser;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Base64;
import java.util.List;
import java.util.function.Function;
import org.bouncycastle.asn1.pkcs.PrivateKeyInfo;

/** Key files, both as they are saved and as the DER inside their PEM armour. */
final class FuzzedKeys {
    private final KeyLoader loader = KeyLoader.create().withPassword(KeyContainers.PASSWORD.toCharArray());
    private final List<byte[]> files = new ArrayList<>();
    private final List<byte[]> keys = new ArrayList<>();
    private final List<byte[]> certificates = new ArrayList<>();
    private final byte[] sec1;

    FuzzedKeys(Path directory) throws IOException {
        for (Profile profile : List.of(Profile.DEFAULT, Profile.MODERN)) {
            Path own = directory.resolve(profile.name());
            DevCa.create("ca", profile).issueTo(own, "ada", "localhost");
            files.add((Files.readString(own.resolve("ada.pem")) + Files.readString(own.resolve("ada.key")))
                    .getBytes(UTF_8));
            Identity identity = loader.identity(KeySource.bytes("seed", files.get(files.size() - 1)));
            keys.add(identity.insecurePrivateKey().orElseThrow().getEncoded());
            certificates.add(Certificates.encode(identity.certificate()));
        }
        sec1 = PrivateKeyInfo.getInstance(keys.get(0)).getPrivateKey().getOctets();
    }

    Identity identity() {
        return loader.identity(KeySource.bytes("seed", files.get(0)));
    }

    List<Parser> parsers() throws Exception {
        KeyContainers containers = new KeyContainers(identity());
        return List.of(
                parser("identity", files, loader::identity),
                parser("private key", keys, loader::privateKey),
                parser("certificate", certificates, loader::certificates),
                parser("recipient", certificates.subList(0, 1), loader::recipient),
                parser(
                        "shared key",
                        List.of("ab".repeat(32).getBytes(UTF_8), ("A".repeat(43) + "=").getBytes(UTF_8)),
                        source -> loader.sharedKey("k", source)),
                armoured("PRIVATE KEY", keys, loader::privateKey),
                armoured("EC PRIVATE KEY", List.of(sec1), loader::privateKey),
                Parser.of(
                        "certificate beside its key",
                        certificates.subList(0, 1),
                        der -> loader.identity(
                                KeySource.bytes("certificate", der), KeySource.bytes("key", keys.get(0))),
                        CredentialException.class),
                parser("protected key", containers.withKey(), loader::privateKey),
                parser("bundle", List.of(containers.pkcs7()), loader::certificates));
    }

    private static Parser parser(String name, List<byte[]> seeds, Function<KeySource, Object> reader) {
        return Parser.of(
                name,
                seeds,
                content -> Parser.must(reader.apply(KeySource.bytes("file", content))::toString),
                CredentialException.class);
    }

    private static Parser armoured(String label, List<byte[]> seeds, Function<KeySource, Object> reader) {
        return Parser.of(
                "DER inside " + label,
                seeds,
                der -> reader.apply(KeySource.text(
                        "file",
                        "-----BEGIN %1$s-----\n%2$s\n-----END %1$s-----\n"
                                .formatted(label, Base64.getMimeEncoder().encodeToString(der)))),
                CredentialException.class);
    }
}
