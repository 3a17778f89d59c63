package io.tightbeam.speed;

import static java.nio.charset.StandardCharsets.US_ASCII;

import io.tightbeam.crypto.CredentialException;
import io.tightbeam.crypto.KeySource;
import io.tightbeam.crypto.internal.Entropy;
import io.tightbeam.crypto.internal.files.Binary;
import io.tightbeam.crypto.internal.files.Pem;
import io.tightbeam.crypto.internal.files.PemFiles;
import java.io.IOException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.Base64;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** The secret that all nodes of a directory share. Whoever holds it can read every envelope and pose as any node. */
public final class SpeedKey {
    private static final String HEADING = "SPEED-KEY-V1";
    private static final Pattern ANY_HEADING = Pattern.compile("(?i)\\s*SPEED-KEY-V(\\d{1,3})(\\s|$)");
    private static final int LENGTH = 32;
    private static final String FIX = "copy it again, or make one with 'tightbeam speed-key'";

    private final byte[] secret;

    private SpeedKey(byte[] secret) {
        this.secret = secret;
    }

    /** Returns a fresh random key. */
    public static SpeedKey generate() {
        return new SpeedKey(Entropy.bytes(LENGTH));
    }

    /**
     * Reads a key file.
     *
     * @throws CredentialException if it cannot be read or holds no key
     */
    public static SpeedKey read(Path file) {
        return read(KeySource.file(file));
    }

    /**
     * Reads the line {@code SPEED-KEY-V1}, which may be left out, and 32 bytes in base64. Encoding, byte-order marks and
     * white space do not matter.
     *
     * @throws CredentialException if it cannot be read or holds no key
     */
    public static SpeedKey read(KeySource source) {
        String text = Pem.ascii(source.insecureBytes()).replaceAll("[\"']", " ");
        Matcher heading = ANY_HEADING.matcher(text);
        if (heading.lookingAt()) {
            if (!heading.group(1).equals("1")) {
                throw new CredentialException(
                        source + " is a SPEED key of version " + heading.group(1), "use a " + HEADING + " file");
            }
            text = text.substring(heading.end());
        }
        byte[] secret = Binary.decode(text, LENGTH)
                .orElseThrow(() -> new CredentialException(
                        source + " must hold " + HEADING + ", one key in base64 and nothing else", FIX));
        if (secret.length != LENGTH) {
            throw new CredentialException(
                    source + " holds " + secret.length + " bytes, but a SPEED key has " + LENGTH, FIX);
        }
        return new SpeedKey(secret);
    }

    /**
     * Writes a new key file that only its owner may read.
     *
     * @throws FileAlreadyExistsException rather than replace a file
     */
    public void write(Path file) throws IOException {
        PemFiles.createForOwner(file);
        try {
            String text = HEADING + "\n" + Base64.getEncoder().encodeToString(secret) + "\n";
            Files.writeString(file, text, US_ASCII, StandardOpenOption.WRITE, LinkOption.NOFOLLOW_LINKS);
        } catch (IOException e) {
            Files.deleteIfExists(file);
            throw e;
        }
    }

    byte[] secret() {
        return secret;
    }

    @Override
    public String toString() {
        return "SpeedKey";
    }
}
