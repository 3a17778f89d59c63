package io.tightbeam.spring.internal.credentials;

import io.tightbeam.crypto.Security;
import io.tightbeam.spring.internal.SetupException;
import io.tightbeam.spring.internal.properties.Section;
import java.security.cert.X509Certificate;
import java.util.List;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * The keys of the server or of one client.
 *
 * @param recipient whom a client encrypts to, followed by its issuers
 * @param serverKeyAgreement whom a client's handshake encrypts to, if it is one that does
 * @param sharedKey the name of the key that a client encrypts with
 * @param unset a line of advice for each kind of key that this end lacks
 */
public record End(
        Section section,
        Security security,
        @Nullable Supplier<List<X509Certificate>> recipient,
        @Nullable Supplier<X509Certificate> serverKeyAgreement,
        @Nullable String sharedKey,
        List<String> unset) {
    /** Runs a step in which core checks these keys, and adds to its advice the properties that would supply more. */
    public <T> T checking(Supplier<T> step) {
        String advice = unset.isEmpty()
                ? "See the properties under " + section.prefix() + " and tightbeam.identity"
                : "These supply what is not configured:\n\n    " + String.join(".\n    ", unset);
        return SetupException.advising(advice, () -> section.checkingHandshake(step));
    }
}
