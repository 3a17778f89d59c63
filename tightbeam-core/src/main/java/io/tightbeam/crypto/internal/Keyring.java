package io.tightbeam.crypto.internal;

import static java.util.Objects.requireNonNull;

import io.tightbeam.crypto.Identity;
import io.tightbeam.crypto.Reloadable;
import io.tightbeam.crypto.Security;
import io.tightbeam.crypto.SharedKey;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.Supplier;
import javax.net.ssl.KeyManager;
import org.jspecify.annotations.Nullable;

/** The secret keys of a {@link Security}, which takes them from users and hands them to the runtime alone. */
public final class Keyring {
    private static volatile @Nullable Function<Security, Keyring> lender;

    private final @Nullable Reloadable<Identity> identity;
    private final List<Identity> retired;
    private final List<SharedKey> sharedKeys;
    private final @Nullable SharedKey integritySalt;
    private final @Nullable Supplier<KeyManager[]> tlsKeys;

    public Keyring(
            @Nullable Reloadable<Identity> identity,
            List<Identity> retired,
            List<SharedKey> sharedKeys,
            @Nullable SharedKey integritySalt,
            @Nullable Supplier<KeyManager[]> tlsKeys) {
        this.identity = identity;
        this.retired = List.copyOf(retired);
        this.sharedKeys = List.copyOf(sharedKeys);
        this.integritySalt = integritySalt;
        this.tlsKeys = tlsKeys;
    }

    /** Called as {@link Security} is initialized, and so before there is one to ask about. */
    public static void lend(Function<Security, Keyring> own) {
        lender = own;
    }

    public static Keyring of(Security security) {
        return requireNonNull(lender).apply(security);
    }

    /** Returns the identity in use at present. */
    public Optional<Identity> identity() {
        return identity == null ? Optional.empty() : Optional.of(identity.get());
    }

    /** Returns every identity that can decrypt: the present one, those it replaced, and the retired ones. */
    public List<Identity> decryptingIdentities() {
        List<Identity> all = new ArrayList<>();
        if (identity != null) {
            all.add(identity.get());
            all.addAll(identity.previous());
        }
        all.addAll(retired);
        all.removeIf(each -> each.decrypter().isEmpty());
        return all;
    }

    /** Returns the shared keys that frames may be encrypted with. */
    public List<SharedKey> sharedKeys() {
        return sharedKeys;
    }

    /** Returns the secret that salts message integrity, if there is one. */
    public Optional<SharedKey> integritySalt() {
        return Optional.ofNullable(integritySalt);
    }

    /** Returns the keys for {@code tls} connections, if they are not the identity's. */
    public Optional<KeyManager[]> tlsKeys() {
        return Optional.ofNullable(tlsKeys).map(Supplier::get);
    }
}
