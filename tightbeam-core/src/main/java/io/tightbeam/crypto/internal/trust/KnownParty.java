package io.tightbeam.crypto.internal.trust;

import io.tightbeam.crypto.Party;
import io.tightbeam.crypto.Security;
import io.tightbeam.crypto.TrustStore;
import java.security.cert.X509Certificate;
import java.util.List;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * The party of a certificate that the application itself has configured, such as a client's recipient. Thread-safe.
 *
 * <p>It may come without its issuers, which are then looked for in the trust store and in the chains of
 * peers. Once found, its authority is remembered, and so outlives a CA that rotates out of the store.
 */
public final class KnownParty {
    private final Supplier<List<X509Certificate>> chain;
    private final Security security;
    private volatile @Nullable Party found;

    public KnownParty(Supplier<List<X509Certificate>> chain, Security security) {
        this.chain = chain;
        this.security = security;
    }

    public X509Certificate certificate() {
        return chain.get().get(0);
    }

    /** Returns whether {@code other}, whom a trust store has identified, is this party. */
    public boolean is(Party other) {
        List<X509Certificate> current = chain.get();
        Party known = found;
        if (known != null && known.certificate().equals(current.get(0)) && known.isSameAs(other, security.isStrict())) {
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
