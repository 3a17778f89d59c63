package io.tightbeam.crypto.internal;

import io.tightbeam.der.Oid;

/** The identifiers that tightbeam for Java defines, under one UUID arc. */
public final class OwnOids {
    private static final String ARC = "2.25.35043398952858105487107802327136990715";

    /** Signed attribute: the servlet that a request is meant for. */
    public static final Oid SERVLET = Oid.of(ARC + ".1.1");

    /** Signed attribute: the digest of the request that a reply answers. */
    public static final Oid REQUEST_DIGEST = Oid.of(ARC + ".1.2");

    /** Signed attribute: the certificate to encrypt a reply to, if that is not the signer's own. */
    public static final Oid REPLY_CERTIFICATE = Oid.of(ARC + ".1.3");

    /** Signed attribute: a handshake role's label and transcript hash. */
    public static final Oid TRANSCRIPT = Oid.of(ARC + ".1.4");

    /** Signed attribute: the frame has one valid encoding, and its sender understands every strict form. */
    public static final Oid CANONICAL = Oid.of(ARC + ".1.5");

    /** Signed attribute: the sender takes no answer to this request that is not signed. */
    public static final Oid SIGN_ANSWER = Oid.of(ARC + ".1.6");

    /** Signed attribute: the frame has no message, and is an acknowledgement or the end of a stream. */
    public static final Oid CONTROL = Oid.of(ARC + ".1.7");

    /** Content encryption under a key derived from a named shared key. */
    public static final Oid SHARED_KEY_ENCRYPTION = Oid.of(ARC + ".2.1");

    /** Content encryption under a key agreed with a recipient's certificate. */
    public static final Oid RECIPIENT_ENCRYPTION = Oid.of(ARC + ".2.2");

    /** Content encryption under a key derived from a CMS content key and an ML-KEM secret. */
    public static final Oid HYBRID_ENCRYPTION = Oid.of(ARC + ".2.3");

    /** Key agreement by ephemeral ECDH and the profile's HKDF. */
    public static final Oid ECDH_HKDF = Oid.of(ARC + ".2.4");

    /** Like {@link #SHARED_KEY_ENCRYPTION}, with a tag that covers all the frame's metadata. */
    public static final Oid STRICT_SHARED_KEY_ENCRYPTION = Oid.of(ARC + ".2.5");

    /** Like {@link #RECIPIENT_ENCRYPTION}, with a tag that covers all the frame's metadata. */
    public static final Oid STRICT_RECIPIENT_ENCRYPTION = Oid.of(ARC + ".2.6");

    /** Content type of the signed part of a handshake message. */
    public static final Oid HANDSHAKE = Oid.of(ARC + ".3.1");

    private OwnOids() {}
}
