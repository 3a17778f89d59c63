package io.tightbeam.system;

import io.tightbeam.crypto.DevCa;
import io.tightbeam.crypto.KeyLoader;
import io.tightbeam.crypto.KeySource;
import io.tightbeam.crypto.Profile;
import java.io.IOException;
import java.math.BigInteger;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * The soak's key files, by generation. Each has new keys for every party, and every odd one new CAs as well, which are
 * trusted from the generation before their first until the one after their last.
 */
final class SoakKeys {
    private final Path directory;
    private final Map<String, DevCa> authorities = new HashMap<>();
    private int generation = -1;

    SoakKeys(Path directory) throws IOException {
        this.directory = directory;
        Files.createDirectories(directory.resolve("secret"));
        rotate();
        moveClient();
    }

    int generation() {
        return generation;
    }

    /** Rewrites the gateway's and client's files in place, and swaps the hives' as Kubernetes does a Secret. */
    void rotate() throws IOException {
        generation++;
        for (String party : List.of("gateway", "hive", "client")) {
            authority(party, caOf(generation)).issueTo(issued(generation), party, "127.0.0.1");
            StringBuilder trusted = new StringBuilder();
            for (int ca = caOf(generation - 1); ca <= caOf(generation + 1); ca++) {
                authority(party, ca);
                trusted.append(Files.readString(authorityFiles(party, ca).resolve("ca.pem")));
            }
            Files.writeString(directory.resolve(party + "-cas.pem"), trusted);
        }
        for (String file : List.of("gateway.pem", "gateway.key", "client.pem", "client.key")) {
            Files.write(
                    directory.resolve(file),
                    Files.readAllBytes(issued(generation).resolve(file)));
        }
        for (String extension : List.of(".pem", ".key")) {
            Files.copy(
                    issued(Math.max(0, generation - 1)).resolve("hive" + extension),
                    issued(generation).resolve("retired" + extension));
        }
        Path link = Files.createSymbolicLink(directory.resolve("secret/..data_tmp"), issued(generation));
        Files.move(link, directory.resolve("secret/..data"), StandardCopyOption.ATOMIC_MOVE);
    }

    /** Has the client encrypt to the hives' new key, which they must have loaded by now. */
    void moveClient() throws IOException {
        Files.write(
                directory.resolve("recipient.pem"),
                Files.readAllBytes(issued(generation).resolve("hive.pem")));
    }

    /** Returns what a call reports when every party has used this generation's key. */
    String inUse() {
        return SoakCall.keys(serial("client"), serial("gateway"), serial("hive"));
    }

    private BigInteger serial(String party) {
        return KeyLoader.create()
                .recipient(KeySource.file(issued(generation).resolve(party + ".pem")))
                .getSerialNumber();
    }

    private static int caOf(int generation) {
        return (generation + 1) / 2;
    }

    private Path issued(int number) {
        return directory.resolve("issued/" + number);
    }

    private Path authorityFiles(String party, int number) {
        return directory.resolve("authorities/" + party + "-" + number);
    }

    private DevCa authority(String party, int number) throws IOException {
        String name = party + "-ca-" + number;
        if (!authorities.containsKey(name)) {
            // A hive with a new key stays the same party only while its issuer keeps its name.
            DevCa ca = DevCa.create(party.equals("hive") ? "hive-ca" : name, Profile.DEFAULT);
            ca.write(authorityFiles(party, number));
            authorities.put(name, ca);
        }
        return authorities.get(name);
    }
}
