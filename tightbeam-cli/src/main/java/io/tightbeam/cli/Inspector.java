package io.tightbeam.cli;

import io.tightbeam.cli.Inspection.Result;
import io.tightbeam.crypto.Security;
import io.tightbeam.crypto.internal.Certificates;
import io.tightbeam.frame.Frame;
import io.tightbeam.frame.FrameException;
import io.tightbeam.frame.FrameException.Fault;
import io.tightbeam.frame.FrameOpener;
import io.tightbeam.frame.OpenedFrame;
import io.tightbeam.frame.Provenance;
import io.tightbeam.frame.internal.FrameAccess;
import io.tightbeam.frame.internal.SignerInfo;
import java.security.cert.X509Certificate;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Checks the proofs of one frame at a time, and records which held, which failed and which it lacks the means for. */
final class Inspector {
    private final Keys keys;
    private final FrameOpener now;
    private final FrameOpener atSigning;
    private final boolean fallBack;
    private final boolean requireSignature;

    Inspector(Keys keys, boolean fallBack, boolean requireSignature) {
        Security security = keys.security();
        this.keys = keys;
        this.now = FrameOpener.builder().security(security).build();
        this.atSigning =
                FrameOpener.builder().security(security).atSigningTime().build();
        this.fallBack = fallBack;
        this.requireSignature = requireSignature;
    }

    Inspection inspect(String name, Frame frame) {
        Inspection found = new Inspection(name, frame);
        try {
            found.provenance = verify(found);
        } catch (FrameException e) {
            String subject = e.fault() == Fault.UNTRUSTED_SIGNER
                    ? "signer"
                    : e.fault() == Fault.FRAME_MISMATCH || !frame.isSigned() ? "frame integrity" : "signature";
            found.add(subject, Result.FAILED, String.valueOf(e.getMessage()));
            found.add("the rest", Result.UNCHECKED, "nothing in this frame can be relied on");
            return found;
        }
        judgeSignature(found, found.provenance);
        if (frame.frameIntegrity().isPresent()) {
            found.add("frame integrity", Result.OK, "the version and metadata match their digest");
        }
        open(found);
        return found;
    }

    private Provenance verify(Inspection found) {
        try {
            return now.verify(found.frame);
        } catch (FrameException e) {
            Provenance earlier = e.fault() == Fault.UNTRUSTED_SIGNER ? whenSigned(found.frame) : null;
            if (earlier == null) {
                throw e;
            }
            if (!fallBack) {
                throw new FrameException(
                        e.fault(),
                        e.getMessage()
                                + "; it was valid when the frame says it was made, which --at-signing-time accepts");
            }
            found.judgedAtSigning = true;
            return earlier;
        }
    }

    private @Nullable Provenance whenSigned(Frame frame) {
        try {
            Provenance then = frame.order() <= System.currentTimeMillis() ? atSigning.verify(frame) : null;
            // That opener is never strict.
            return then == null
                            || (keys.strict() && !FrameAccess.get().forms(then).strict())
                    ? null
                    : then;
        } catch (FrameException e) {
            return null;
        }
    }

    private void judgeSignature(Inspection found, Provenance provenance) {
        SignerInfo info = FrameAccess.get().signature(found.frame);
        List<X509Certificate> claimed = FrameAccess.get().claimedChain(provenance);
        if (info == null) {
            found.add(
                    "signature",
                    requireSignature ? Result.FAILED : Result.ABSENT,
                    "the frame is not signed, so anyone could have made it");
        } else if (claimed.isEmpty() && info.unsignedAttributes().isEmpty()) {
            found.add("signature", Result.UNCHECKED, "the frame holds no certificate; give the signer's as --trust");
        } else if (claimed.isEmpty()) {
            found.add(
                    "signature",
                    Result.FAILED,
                    "the frame does not hold the certificate that its signature names; if it never did, give that as --trust");
        } else {
            String signer = Certificates.describe(claimed.get(0));
            found.add("signature", Result.OK, "made by the key of the signer's certificate");
            if (provenance.signer().isEmpty()) {
                found.add(
                        "signer", Result.UNCHECKED, "unverified: anyone can claim to be " + signer + "; give --trust");
            } else {
                found.add(
                        "signer",
                        Result.OK,
                        signer + " is trusted"
                                + (found.judgedAtSigning ? " at the time the frame claims, though not now" : ""));
            }
        }
    }

    private void open(Inspection found) {
        Frame frame = found.frame;
        boolean digested = frame.messageIntegrity().isPresent();
        try {
            OpenedFrame opened = (found.judgedAtSigning ? atSigning : now).open(frame);
            found.provenance = opened.provenance();
            found.message = opened.messageBytes();
            if (frame.isConfidential()) {
                found.add("decryption", Result.OK, "the message decrypts and is unaltered");
            }
            if (digested) {
                found.add("message integrity", Result.OK, "the message matches its digest");
            }
        } catch (FrameException e) {
            if (e.fault() != Fault.NO_KEY) {
                String hint = e.fault() == Fault.MESSAGE_MISMATCH && keys.salt() == null
                        ? "; if its sender uses a salt, give --integrity-salt"
                        : "";
                found.add("message", Result.FAILED, e.getMessage() + hint);
                return;
            }
            found.add(
                    "decryption",
                    Result.UNCHECKED,
                    e.getMessage() + "; give the recipient's --cert and --key, or --shared-key");
            if (digested) {
                found.add("message integrity", Result.UNCHECKED, "it is a digest of the plaintext");
            }
        }
    }
}
