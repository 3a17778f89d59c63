package io.tightbeam.spring.internal.credentials;

import io.tightbeam.crypto.CredentialException;
import io.tightbeam.crypto.KeyLoader;
import io.tightbeam.crypto.KeySource;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.springframework.boot.io.ApplicationResourceLoader;
import org.springframework.core.io.Resource;

/** Tells a location from inline content. A value that may be a key is never quoted, so its property stands for it. */
record Sources(@Nullable ClassLoader classLoader) {
    private static final Pattern LOCATION = Pattern.compile("(file|classpath):.*");
    private static final Pattern FILE_NAME =
            Pattern.compile("(?i).{1,255}\\.(pem|key|crt|cert?|der|p8|pk8|p12|pfx|jks|crl|p7b|txt)");
    private static final Pattern UNSET = Pattern.compile("\\$\\{[\\w.-]+}");
    private static final String BASE64 = "base64:";

    KeySource of(String property, String given) {
        String value = given.strip();
        if (value.contains("-----") || value.contains("\n")) {
            return KeySource.text(property, value);
        }
        Matcher unset = UNSET.matcher(value);
        if (unset.find()) {
            throw new CredentialException(
                    property + " refers to " + unset.group() + ", which is not set", "set that variable");
        }
        if (value.startsWith(BASE64)) {
            return KeySource.text(property, value.substring(BASE64.length()));
        }
        if (LOCATION.matcher(value).matches()) {
            return located(value);
        }
        return asPath(value)
                .filter(path -> Files.exists(path) || FILE_NAME.matcher(value).matches())
                .map(KeySource::file)
                .orElseGet(() -> KeySource.text(property + " (which names no file)", value));
    }

    List<KeySource> of(String property, List<String> values) {
        return IntStream.range(0, values.size())
                .filter(index -> !values.get(index).isBlank())
                .mapToObj(index -> of(property + "[" + index + "]", values.get(index)))
                .toList();
    }

    Resource resource(String location) {
        return ApplicationResourceLoader.get(classLoader).getResource(location);
    }

    private KeySource located(String location) {
        Resource resource = resource(location);
        try {
            return resource.isFile()
                    ? KeySource.file(resource.getFile().toPath())
                    : KeySource.bytes(location, resource.getContentAsByteArray());
        } catch (IOException | InvalidPathException e) {
            throw new CredentialException(location + " does not exist or cannot be read", "correct the location", e);
        }
    }

    private static Optional<Path> asPath(String value) {
        try {
            return Optional.of(Path.of(value));
        } catch (InvalidPathException e) {
            return Optional.empty();
        }
    }

    static KeyLoader opening(KeyLoader loader, @Nullable String password) {
        return password == null ? loader : loader.withPassword(password.toCharArray());
    }
}
