package io.tightbeam.crypto.internal.trust;

import io.tightbeam.crypto.Party;
import io.tightbeam.crypto.Security;
import io.tightbeam.crypto.TrustStore;
import java.security.cert.X509Certificate;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * The party of a certificate that the application itself has configured, such as a client's recipient. Thread-safe.
 *
 * <p>Such a certificate comes without its chain, so its issuer is looked for in the trust store and in the chains of
 * peers. Once found it is remembered, and so outlives a CA that rotates out of the store.
 */
public final class KnownParty {
    private final Supplier<X509Certificate> certificate;
    private final Security security;
    private volatile @Nullable Party found;

    public KnownParty(Supplier<X509Certificate> certificate, Security security) {
        this.certificate = certificate;
        this.security = security;
    }

    public X509Certificate certificate() {
        return certificate.get();
    }

    /** Returns whether {@code other}, whom a trust store has identified, is this party. */
    public boolean is(Party other) {
        X509Certificate current = certificate.get();
        Party known = found;
        if (known != null && known.certificate().equals(current) && known.isSameAs(other, security.isStrict())) {
            return true;
        }
        Party party = security.signerTrustStore().orElseGet(TrustStore::of).partyOf(current, other);
        boolean same = party.isSameAs(other, security.isStrict());
        if (same) {
            found = party;
        }
        return same;
    }
}
