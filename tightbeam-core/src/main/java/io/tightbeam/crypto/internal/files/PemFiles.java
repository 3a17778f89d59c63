package io.tightbeam.crypto.internal.files;

import static java.nio.charset.StandardCharsets.US_ASCII;

import io.tightbeam.crypto.CredentialException;
import io.tightbeam.crypto.internal.Certificates;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.nio.file.attribute.AclEntry;
import java.nio.file.attribute.AclEntryPermission;
import java.nio.file.attribute.AclEntryType;
import java.nio.file.attribute.AclFileAttributeView;
import java.nio.file.attribute.PosixFilePermissions;
import java.security.PrivateKey;
import java.security.cert.X509Certificate;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;

/** New PEM files in one directory: all of them or none, and never in place of one that exists. */
public final class PemFiles {
    private final Path directory;
    private final Map<Path, String> texts = new LinkedHashMap<>();
    private final Set<Path> secrets = new HashSet<>();

    public PemFiles(Path directory) {
        this.directory = directory;
    }

    public static Path chainFile(Path directory, String stem) {
        return directory.resolve(stem + ".pem");
    }

    public static Path keyFile(Path directory, String stem) {
        return directory.resolve(stem + ".key");
    }

    public PemFiles add(String stem, List<X509Certificate> chain, PrivateKey key) {
        if (!stem.matches("[\\p{L}\\p{N}_][\\p{L}\\p{M}\\p{N}_.@ -]*")) {
            throw new IllegalArgumentException(
                    "The name cannot be that of a file: it must begin with a letter or digit,"
                            + " and hold only those, spaces and any of _ . @ -");
        }
        texts.put(
                chainFile(directory, stem),
                chain.stream()
                        .map(certificate -> Pem.write("CERTIFICATE", Certificates.encode(certificate)))
                        .collect(Collectors.joining()));
        texts.put(keyFile(directory, stem), Pem.write("PRIVATE KEY", key.getEncoded()));
        secrets.add(keyFile(directory, stem));
        return this;
    }

    /** Writes the files and returns them in the order added. */
    public List<Path> write() throws IOException {
        for (Path file : texts.keySet()) {
            if (Files.exists(file, LinkOption.NOFOLLOW_LINKS)) {
                throw new CredentialException(
                        file + " already exists", "remove it, or choose another name or directory");
            }
        }
        Files.createDirectories(directory);
        List<Path> created = new ArrayList<>();
        try {
            for (Map.Entry<Path, String> entry : texts.entrySet()) {
                Path file = entry.getKey();
                created.add(secrets.contains(file) ? createForOwner(file) : Files.createFile(file));
                Files.writeString(
                        file, entry.getValue(), US_ASCII, StandardOpenOption.WRITE, LinkOption.NOFOLLOW_LINKS);
            }
            return List.copyOf(created);
        } catch (IOException e) {
            for (Path file : created) {
                Files.deleteIfExists(file);
            }
            throw e;
        }
    }

    /** The file is closed to others before the key is in it. */
    public static Path createForOwner(Path file) throws IOException {
        if (file.getFileSystem().supportedFileAttributeViews().contains("posix")) {
            return Files.createFile(
                    file, PosixFilePermissions.asFileAttribute(PosixFilePermissions.fromString("rw-------")));
        }
        AclFileAttributeView acl = Files.getFileAttributeView(Files.createFile(file), AclFileAttributeView.class);
        if (acl != null) {
            acl.setAcl(List.of(AclEntry.newBuilder()
                    .setType(AclEntryType.ALLOW)
                    .setPrincipal(acl.getOwner())
                    .setPermissions(EnumSet.allOf(AclEntryPermission.class))
                    .build()));
        }
        return file;
    }
}
