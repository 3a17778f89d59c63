package io.tightbeam.transport;

import io.tightbeam.crypto.internal.Certificates;
import io.tightbeam.frame.Frame;
import io.tightbeam.frame.FrameException;
import io.tightbeam.frame.FrameException.Fault;
import io.tightbeam.frame.OpenedFrame;
import io.tightbeam.frame.Provenance;
import io.tightbeam.transport.internal.wire.Frames;
import java.security.cert.X509Certificate;
import java.util.function.Supplier;

/** Takes a reply frame through the checks that show it to be the answer to its request, from the party that was meant. */
final class ReplyReader {
    private ReplyReader() {}

    static OpenedFrame open(Frame reply, Frame request, ClientSettings settings) {
        Frames.checkLifetime(reply, settings.clock());
        OpenedFrame opened = settings.opener().open(reply);
        Provenance provenance = opened.provenance();
        boolean isProtected = provenance.signer().isPresent() || reply.isConfidential();
        if (isProtected && settings.dialect().frames().bindsPurpose() && !provenance.answers(request)) {
            throw new FrameException(Fault.MISDIRECTED, "The frame does not answer this request");
        }
        provenance.signer().ifPresent(signer -> checkSigner(signer, settings));
        return opened;
    }

    /** Everyone in the trust store can sign, a gateway or another client included; only the recipient may answer. */
    private static void checkSigner(X509Certificate signer, ClientSettings settings) {
        Supplier<X509Certificate> recipient = settings.recipient();
        if (recipient == null) {
            return;
        }
        X509Certificate expected = recipient.get();
        if (!Certificates.sameParty(signer, expected)) {
            throw new FrameException(
                    Fault.UNTRUSTED_SIGNER,
                    "The signer is " + Certificates.describe(signer) + " rather than the recipient, "
                            + Certificates.describe(expected) + ", under the same issuer");
        }
    }
}
