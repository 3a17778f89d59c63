package io.tightbeam.spring.internal.properties;

import java.util.List;
import java.util.Locale;
import java.util.function.Function;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.springframework.util.StringUtils;

/** Knows which properties may hold a secret. Names are compared in any spelling, an environment variable's included. */
public final class Secrets {
    private static final Pattern SECRET = Pattern.compile(
            "tightbeam(.*(privatekey|certificate|password|pkcs11pin)|sharedkeys.*|integritysalt|speedkey)");
    private static final Pattern SECTION =
            Pattern.compile("tightbeam(.*identity|sharedkeys|integritysalt|truststores|speedkey).*");

    private Secrets() {}

    /** Returns whether the property may hold a secret, as even a certificate may come with its key. */
    public static boolean isSecret(String name) {
        return SECRET.matcher(plain(name)).matches();
    }

    /** Returns whether a value put here by mistake, a level too high or under a misspelt name, may be a secret. */
    static boolean isNearSecret(String name) {
        return SECTION.matcher(plain(name)).matches();
    }

    /** Returns a name that the user gave, for a message, unless it looks more like a key than a name. */
    public static String quote(String name) {
        return name.matches("[\\w.-]{1,32}") ? "'" + name + "'" : "by that value";
    }

    /** Returns the values of all secret properties that are set. */
    public static List<String> valuesIn(TightbeamProperties properties) {
        Stream<IdentityProperties> identities = Stream.concat(
                Stream.of(properties.identity(), properties.client().identity()),
                properties.clients().values().stream().map(ClientProperties::identity));
        return Stream.of(
                        identities.flatMap(Secrets::valuesIn),
                        properties.trustStores().values().stream().map(TrustStoreProperties::password),
                        properties.sharedKeys().values().stream(),
                        Stream.ofNullable(properties.integritySalt()))
                .flatMap(Function.identity())
                .filter(StringUtils::hasText)
                .map(String::strip)
                .toList();
    }

    private static Stream<String> valuesIn(IdentityProperties identity) {
        Stream<PairProperties> pairs = Stream.concat(
                Stream.of(identity.pair(), identity.keyAgreement()),
                identity.retired().stream().flatMap(old -> Stream.of(old.pair(), old.keyAgreement())));
        return Stream.concat(
                pairs.flatMap(pair -> Stream.of(pair.certificate(), pair.privateKey(), pair.password())),
                Stream.ofNullable(identity.pkcs11()).map(IdentityProperties.Pkcs11::pin));
    }

    private static String plain(String name) {
        return name.toLowerCase(Locale.ROOT).replaceAll("[^a-z0-9]", "");
    }
}
