package io.tightbeam.transport.internal.handshake;

import com.github.benmanes.caffeine.cache.Caffeine;
import io.tightbeam.crypto.CredentialException;
import io.tightbeam.crypto.Identity;
import io.tightbeam.crypto.internal.Certificates;
import io.tightbeam.crypto.internal.keys.ParsedPrivateKey;
import java.nio.ByteBuffer;
import java.security.cert.X509Certificate;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.Set;

/** The two handshakes of the standard dialect. */
public final class StandardHandshakes {
    public static final List<String> NAMES = List.of("ecies", "cms");

    /** Fresh server keys already defeat a replay; this memory only names it, so it may forget. */
    private static final int REMEMBERED_RANDOMS = 32_768;

    /** An ML-KEM key or ciphertext, the other fields of a message, and their CMS wrapping. */
    private static final int OTHER_FIELDS = 2400;

    private StandardHandshakes() {}

    public static Securers.Protocol create(String name, HandshakeSettings settings) {
        settings.security().identity().ifPresent(StandardHandshakes::checkFits);
        Encoding encoding = encoding(name);
        if (!settings.isServer()) {
            return (link, address) -> new ClientHandshake(encoding, settings, address, link.remote());
        }
        Set<ByteBuffer> used = Collections.newSetFromMap(Caffeine.newBuilder()
                .maximumSize(REMEMBERED_RANDOMS)
                .expireAfterWrite(Duration.ofMinutes(10))
                .executor(Runnable::run)
                .<ByteBuffer, Boolean>build()
                .asMap());
        return (link, address) ->
                new ServerHandshake(encoding, settings, address, link.remote(), used, ParsedPrivateKey::generate);
    }

    static Encoding encoding(String name) {
        return name.equals("cms") ? new CmsEncoding() : new EciesEncoding();
    }

    private static void checkFits(Identity identity) {
        List<X509Certificate> chain = Certificates.withoutRoot(identity.chain());
        int signature = switch (identity.algorithm()) {
            case ML_DSA_65 -> 3309;
            case ML_DSA_87 -> 4627;
            default -> 104;
        };
        int size = Certificates.encodeChain(chain).length;
        if (size + signature + OTHER_FIELDS > Handshaker.MAX_MESSAGE || chain.size() > Certificates.MAX_CHAIN) {
            throw new CredentialException(
                    "The chain of " + identity + ", " + chain.size() + " certificates of " + size
                            + " bytes, does not fit a 16 KiB handshake message",
                    "leave the intermediates out and put them in the peers' trust stores");
        }
    }
}
