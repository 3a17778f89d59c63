package io.tightbeam.spring.internal.credentials;

import io.tightbeam.crypto.Identity;
import io.tightbeam.crypto.KeyLoader;
import io.tightbeam.internal.util.SavedText;
import io.tightbeam.spring.internal.SetupException;
import io.tightbeam.spring.internal.properties.IdentityProperties;
import java.io.IOException;
import java.security.GeneralSecurityException;
import java.security.KeyStore;
import java.security.Provider;
import java.security.ProviderException;
import org.jspecify.annotations.Nullable;
import org.springframework.core.NestedExceptionUtils;
import org.springframework.core.io.Resource;
import org.springframework.util.StringUtils;

/** A PKCS#11 token that has been logged in to. Its provider is not registered with the JDK. */
record Token(KeyStore store, IdentityProperties.Pkcs11 properties) {
    static Token open(String prefix, IdentityProperties.Pkcs11 properties, Sources sources) {
        Provider provider = provider(prefix + ".config", properties.config(), sources);
        String pin = properties.pin();
        try {
            KeyStore store = KeyStore.getInstance("PKCS11", provider);
            store.load(null, pin == null ? null : pin.toCharArray());
            return new Token(store, properties);
        } catch (GeneralSecurityException | IOException | ProviderException e) {
            throw new SetupException(
                    "Cannot log in to the PKCS#11 token: "
                            + NestedExceptionUtils.getMostSpecificCause(e).getMessage(),
                    "Correct " + prefix + ".pin, in quotes if it is in YAML, and check that " + prefix
                            + ".config names a slot with a token",
                    e);
        }
    }

    private static Provider provider(String property, @Nullable String config, Sources sources) {
        Provider blank = java.security.Security.getProvider("SunPKCS11");
        if (config == null || config.isBlank() || blank == null) {
            throw new SetupException(
                    blank == null ? "This Java runtime has no SunPKCS11 provider" : property + " is not set",
                    "Set " + property
                            + " to the provider's configuration, and run with the module jdk.crypto.cryptoki");
        }
        try {
            String text = config.strip().contains("\n") ? config : read(sources.resource(config.strip()));
            // Two dashes mark the argument as the configuration itself.
            return blank.configure("--" + text);
        } catch (IOException | IllegalArgumentException | ProviderException e) {
            throw new SetupException(
                    "Cannot set up PKCS#11: "
                            + NestedExceptionUtils.getMostSpecificCause(e).getMessage(),
                    "Correct " + property,
                    e);
        }
    }

    Identity identity(KeyLoader loader) {
        Identity identity = loader.identity(store, StringUtils.hasText(properties.alias()) ? properties.alias() : null);
        return StringUtils.hasText(properties.keyAgreementAlias())
                ? loader.addKeyAgreement(identity, store, properties.keyAgreementAlias())
                : identity;
    }

    private static String read(Resource file) throws IOException {
        SavedText saved = SavedText.decode(file.getContentAsByteArray());
        if (!saved.whole()) {
            throw new IOException("Its configuration is not " + saved.charset() + "; save it as UTF-8");
        }
        return saved.text();
    }
}
