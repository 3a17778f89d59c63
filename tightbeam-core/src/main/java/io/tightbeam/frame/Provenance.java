package io.tightbeam.frame;

import io.tightbeam.crypto.Algorithm;
import io.tightbeam.crypto.DigestAlgorithm;
import io.tightbeam.crypto.Party;
import io.tightbeam.crypto.internal.Certificates;
import io.tightbeam.der.DerException;
import io.tightbeam.der.DerReader;
import io.tightbeam.der.DerWriter;
import io.tightbeam.der.Oid;
import io.tightbeam.der.Tags;
import io.tightbeam.frame.internal.CmsSignature;
import io.tightbeam.frame.internal.Forms;
import io.tightbeam.frame.internal.FrameCipher;
import io.tightbeam.frame.internal.Oids;
import io.tightbeam.frame.internal.Purpose;
import java.security.cert.X509Certificate;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** What a frame's verified signature and encryption say about where it came from and what it is for. */
public final class Provenance {
    static final Provenance NONE = new Provenance(null, List.of(), null, Purpose.NONE, List.of(), Forms.NONE);

    private static final Oid SIGNED_DATA = Oid.of("1.2.840.113549.1.7.2");

    private final @Nullable Frame frame;

    /** The chain whose key made the signature, trusted or not. */
    final List<X509Certificate> claimed;

    private final @Nullable Party party;
    final Forms forms;
    private final Purpose purpose;
    final List<Algorithm> algorithms;

    /**
     * A frame's signature in the form that CMS tools verify.
     *
     * @param content the bytes that were signed: the frame without its signature
     * @param cms a ContentInfo holding a detached SignedData with the signer's chain
     */
    public record DetachedSignature(byte[] content, byte[] cms) {}

    Provenance(
            @Nullable Frame frame,
            List<X509Certificate> claimed,
            @Nullable Party party,
            Purpose purpose,
            List<Algorithm> algorithms,
            Forms forms) {
        this.forms = forms;
        this.frame = frame;
        this.claimed = claimed;
        this.party = party;
        this.purpose = purpose;
        this.algorithms = algorithms;
    }

    /** Returns who signed the frame. Empty if nobody did, or if there was no trust store to say who that is. */
    public Optional<X509Certificate> signer() {
        return party != null ? Optional.of(claimed.get(0)) : Optional.empty();
    }

    /** Returns whom the signer's certificate stands for, or nothing as above. Use it to compare signers. */
    public Optional<Party> party() {
        return Optional.ofNullable(party);
    }

    /** Returns the signer's certificate followed by the others that the frame carried, or nothing as above. */
    public List<X509Certificate> signerChain() {
        return party != null ? claimed : List.of();
    }

    /** Returns the servlet that the frame says it was sent to or answered by. This is the sender's text. */
    public Optional<String> servlet() {
        return Optional.ofNullable(purpose.servlet());
    }

    /** Returns whether the frame says that it answers a request. */
    public boolean isReply() {
        return purpose.request() != null;
    }

    /** Returns whether the frame says that it answers this very request. */
    public boolean answers(Frame request) {
        byte[] named = purpose.request();
        if (named == null) {
            return false;
        }
        try {
            DigestInfo digest = DigestInfo.read(new DerReader(named));
            return DigestAlgorithm.of(digest.algorithm())
                    .map(request::digest)
                    .filter(digest::equals)
                    .isPresent();
        } catch (DerException e) {
            return false;
        }
    }

    /** Returns the signature as ordinary CMS, if the frame has one whose certificate is known. */
    public Optional<DetachedSignature> detachedSignature() {
        if (frame == null || frame.signature == null) {
            return Optional.empty();
        }
        byte[] signedData = CmsSignature.signedData(frame.signature, Oids.DATA, null, claimed);
        DerWriter out = new DerWriter(signedData.length + 32);
        int info = out.begin(Tags.SEQUENCE);
        out.writeOid(SIGNED_DATA).writeContent(Tags.explicit(0), signedData).end(info);
        // Cut from the bytes received, since a dialect's priorities need not survive being read and written again.
        DerReader fields = new DerReader(frame.der());
        fields.enter(Tags.SEQUENCE);
        byte[] content = new DerWriter(frame.size())
                .writeContent(Tags.SEQUENCE, Arrays.copyOfRange(frame.der(), fields.position(), frame.signedEnd()))
                .toByteArray();
        return Optional.of(new DetachedSignature(content, out.toByteArray()));
    }

    /** Adds what decrypting showed. */
    Provenance with(FrameCipher.Decrypted decrypted) {
        List<Algorithm> all = new ArrayList<>(algorithms);
        all.addAll(decrypted.algorithms());
        Forms both = new Forms(forms.strict() || decrypted.coversMetadata(), forms.wantsSignedAnswer());
        return new Provenance(frame, claimed, party, purpose.or(decrypted.purpose()), all, both);
    }

    @Override
    public String toString() {
        return "Provenance[" + signer().map(Certificates::describe).orElse("anonymous") + "]";
    }
}
