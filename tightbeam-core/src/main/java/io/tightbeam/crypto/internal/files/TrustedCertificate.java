package io.tightbeam.crypto.internal.files;

import io.tightbeam.der.DerException;
import io.tightbeam.der.DerReader;
import io.tightbeam.der.Tags;
import java.util.Optional;

/**
 * What {@code openssl x509 -trustout} writes: a certificate, followed by the uses that its owner trusts it for and
 * those that they reject.
 */
record TrustedCertificate(byte[] der, boolean rejectsAUse) {
    /** The settings' tags are implicit, but both fields are constructed, so they look like explicit ones. */
    private static final int REJECTED = Tags.explicit(0);

    private static final int OTHER = Tags.explicit(1);

    /** Returns nothing unless {@code bytes} is one value followed by trust settings. */
    static Optional<TrustedCertificate> read(byte[] bytes) {
        try {
            DerReader in = new DerReader(bytes);
            byte[] certificate = in.readEncoded();
            int settings = in.enter(Tags.SEQUENCE);
            countUses(in, Tags.SEQUENCE);
            int rejected = countUses(in, REJECTED);
            for (int unused : new int[] {Tags.UTF8_STRING, Tags.OCTET_STRING, OTHER}) {
                if (in.nextIs(unused)) {
                    in.skip();
                }
            }
            in.exit(settings);
            in.expectEnd();
            return Optional.of(new TrustedCertificate(certificate, rejected > 0));
        } catch (DerException e) {
            return Optional.empty();
        }
    }

    private static int countUses(DerReader in, int tag) {
        int count = 0;
        if (in.nextIs(tag)) {
            int outer = in.enter(tag);
            for (; in.hasNext(); count++) {
                in.readOid();
            }
            in.exit(outer);
        }
        return count;
    }
}
