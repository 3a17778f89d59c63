package io.tightbeam.testing;

import io.tightbeam.crypto.DevCa;
import io.tightbeam.crypto.Identity;
import io.tightbeam.crypto.Profile;
import io.tightbeam.crypto.Security;
import java.security.cert.X509Certificate;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;

/** A CA with a bank and a customer for each built-in profile, made once. */
public record Pki(Profile profile, DevCa ca, Identity bank, Identity ada) {
    private static final Map<Profile, Pki> MADE = new ConcurrentHashMap<>();

    public static Pki of(Profile profile) {
        return MADE.computeIfAbsent(profile, any -> {
            DevCa ca = DevCa.create("test-ca-" + profile, profile);
            return new Pki(profile, ca, ca.issue("bank", "localhost", "127.0.0.1"), ca.issue("ada"));
        });
    }

    public Security.Builder trusting() {
        return Security.builder().profile(profile).trustStore(ca.trustStore());
    }

    public Security as(Identity identity) {
        return trusting().identity(identity).build();
    }

    public X509Certificate bankRecipient() {
        return bank.keyAgreementChain().get(0);
    }
}
