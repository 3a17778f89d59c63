package io.tightbeam.rust.internal.session;

import io.tightbeam.crypto.CredentialException;
import io.tightbeam.crypto.KeyAlgorithm;
import io.tightbeam.crypto.Profile;
import io.tightbeam.rust.internal.cms.Fresh;
import io.tightbeam.transport.internal.handshake.HandshakeSettings;
import io.tightbeam.transport.internal.handshake.Securers;
import io.tightbeam.transport.internal.wire.MuxLimits;
import java.security.cert.X509Certificate;
import java.util.List;
import java.util.function.Supplier;

/** Prepares the handshakes of this dialect, and refuses settings with which none could succeed. */
public final class RustHandshakes {
    private static final String CMS = "cms";
    public static final List<String> NAMES = List.of("hpke", CMS);

    /** tightbeam-rs has no ML-KEM-1024, so the default profile means the curve alone and this one means both. */
    public static final Profile HYBRID =
            Profile.DEFAULT.withKem(KeyAlgorithm.ML_KEM_768).withName("rs-hybrid");

    private RustHandshakes() {}

    public static Securers.Protocol create(String name, HandshakeSettings settings) {

        boolean cms = name.equals(CMS);
        Party party = new Party(settings, exchangeOf(settings.security().profile()), MuxLimits.OFFERED, Fresh.RANDOM);
        if (settings.isServer()) {
            CertificateRules.checkServer(settings.identity(), cms);
        } else if (cms) {
            Supplier<X509Certificate> agreement = settings.serverKeyAgreement();
            if (agreement == null) {
                throw new CredentialException(
                        "Handshake 'cms' opens by encrypting to the server's key-agreement certificate",
                        "give it to the client as server-key-agreement, or use handshake 'hpke'");
            }
            CertificateRules.checkAgreement(agreement.get());
        }
        settings.security().identity().ifPresent(CertificateRules::warnOfSignature);
        Opening opening = cms ? new CmsOpening() : new HpkeOpening();
        return (link, address) -> new RustHandshake(opening, party, address, link.remote());
    }

    private static KeyExchange exchangeOf(Profile profile) {
        if (profile.algorithms().equals(Profile.DEFAULT.algorithms())) {
            return KeyExchange.CURVE;
        }
        if (profile.algorithms().equals(HYBRID.algorithms())) {
            return KeyExchange.HYBRID;
        }
        throw new CredentialException(
                "The handshakes of dialect 'rs-0.17' cannot use profile '" + profile + "'",
                "use '" + Profile.DEFAULT + "' or '" + HYBRID + "'");
    }
}
