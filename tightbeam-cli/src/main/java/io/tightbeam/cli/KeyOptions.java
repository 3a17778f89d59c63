package io.tightbeam.cli;

import io.tightbeam.command.CliException;
import io.tightbeam.command.Console;
import io.tightbeam.crypto.Identity;
import io.tightbeam.crypto.KeyLoader;
import io.tightbeam.crypto.KeySource;
import io.tightbeam.crypto.Profile;
import io.tightbeam.crypto.SharedKey;
import io.tightbeam.crypto.TrustStore;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.cert.X509Certificate;
import java.time.Clock;
import java.time.Instant;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The options that say who this end is, whom it trusts and how frames are written. */
final class KeyOptions {
    @Option(names = "--trust", paramLabel = "PEM", description = "Certificates to trust. May be repeated.")
    List<Path> trust = new ArrayList<>();

    @Option(
            names = "--cert",
            paramLabel = "PEM",
            description =
                    "Your certificate, or a PKCS#12 file. NAME-agreement.pem and .key are found beside NAME.pem and .key.")
    @Nullable
    Path certificate;

    @Option(names = "--key", paramLabel = "PEM", description = "The private key of --cert.")
    @Nullable
    Path key;

    @Option(names = "--key-password", paramLabel = "env:NAME|file:PATH", description = "Where the key's password is.")
    @Nullable
    String password;

    @Option(
            names = "--shared-key",
            paramLabel = "NAME=FILE",
            description = "A key that both ends hold, in base64 or hex.")
    @Nullable
    String sharedKey;

    @Option(names = "--integrity-salt", paramLabel = "FILE", description = "The secret that salts message integrity.")
    @Nullable
    Path salt;

    @Option(
            names = "--profile",
            paramLabel = "NAME",
            description =
                    "Use and accept only these algorithms: default, standard, high, modern, post-quantum or rs-hybrid. By default any are accepted, and those that go with your key are used.")
    @Nullable
    Profile profile;

    @Option(
            names = "--dialect",
            paramLabel = "NAME",
            description = "The wire dialect: standard, the default, or rs-0.17.")
    String dialect = "standard";

    @Option(
            names = "--strict",
            description = "Refuse whatever a relay could have changed, and demand a signed answer to a signed request.")
    boolean strict;

    /** Reads the files. For an archive, an identity that has expired is still good: it only decrypts. */
    Keys load(Console console, boolean archive) throws IOException {
        KeyLoader loader =
                password == null ? KeyLoader.create() : KeyLoader.create().withPassword(password(password, console));
        List<X509Certificate> anchors = trust.stream()
                .flatMap(file -> loader.certificates(KeySource.file(file)).stream())
                .toList();
        return new Keys(
                anchors.isEmpty() ? null : TrustStore.builder().anchors(anchors).build(),
                identity(loader, archive),
                sharedKey == null ? null : sharedKey(sharedKey, loader),
                salt == null ? null : loader.sharedKey("integrity-salt", KeySource.file(salt)),
                profile,
                strict);
    }

    /** Returns the files that these options name. */
    Stream<Path> files() {
        return Stream.concat(trust.stream(), Stream.of(certificate, key, salt).filter(Objects::nonNull));
    }

    private @Nullable Identity identity(KeyLoader loader, boolean archive) {
        if (certificate == null) {
            if (key != null) {
                throw new CliException("--key is given without its certificate", "add --cert");
            }
            return null;
        }
        Path keyFile = key == null ? certificate : key;
        Identity identity =
                dated(loader, certificate, archive).identity(KeySource.file(certificate), KeySource.file(keyFile));
        Path agreement = agreementBeside(certificate);
        if (!Files.exists(agreement)) {
            return identity;
        }
        return dated(loader, agreement, archive)
                .addKeyAgreement(identity, KeySource.file(agreement), KeySource.file(agreementBeside(keyFile)));
    }

    private static KeyLoader dated(KeyLoader loader, Path file, boolean archive) {
        if (!archive) {
            return loader;
        }
        Instant issued = loader.certificates(KeySource.file(file)).stream()
                .map(each -> each.getNotBefore().toInstant())
                .max(Comparator.naturalOrder())
                .orElseThrow();
        return loader.withClock(Clock.fixed(issued, ZoneOffset.UTC));
    }

    private static Path agreementBeside(Path file) {
        return file.resolveSibling(String.valueOf(file.getFileName()).replaceFirst("(\\.[^.]*)?$", "-agreement$1"));
    }

    private static SharedKey sharedKey(String option, KeyLoader loader) {
        int equals = option.indexOf('=');
        if (equals < 1 || equals == option.length() - 1) {
            throw new CliException(
                    "--shared-key is not NAME=FILE", "give the name that the other end knows the key by");
        }
        return loader.sharedKey(option.substring(0, equals), KeySource.file(Path.of(option.substring(equals + 1))));
    }

    private static char[] password(String source, Console console) throws IOException {
        String name = source.substring(source.indexOf(':') + 1);
        if (source.startsWith("file:")) {
            return Inputs.text(name, Inputs.read(name, console))
                    .lines()
                    .findFirst()
                    .orElse("")
                    .toCharArray();
        }
        if (!source.startsWith("env:")) {
            throw new CliException(
                    "--key-password never takes the password itself, which other users could see",
                    "give env:NAME or file:PATH");
        }
        String value = console.environment().get(name);
        if (value == null) {
            throw new CliException("The environment has no variable " + name, "export it, or correct --key-password");
        }
        return value.toCharArray();
    }
}
