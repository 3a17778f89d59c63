package io.tightbeam.rust.internal.cms;

import io.tightbeam.crypto.internal.KeyWrap;
import io.tightbeam.der.Oid;

/** The object identifiers of this dialect. */
public final class Ids {
    public static final Oid SIGNED_DATA = Oid.of("1.2.840.113549.1.7.2");
    public static final Oid HKDF_SHA3_256 = Oid.of("1.2.840.113549.1.9.16.3.33");
    public static final Oid AES_256_WRAP = KeyWrap.oid(Primitives.KEY_LENGTH);
    public static final Oid HYBRID = own("2.4");

    public static final Oid TRANSCRIPT_HASH = own("1.8");
    public static final Oid SECURITY_OFFER = own("1.11");
    public static final Oid SECURITY_ACCEPT = own("1.12");
    public static final Oid TRANSPORT_OFFER = own("1.15");
    public static final Oid TRANSPORT_ACCEPT = own("1.16");
    public static final Oid RECEIPT = own("1.19");
    public static final Oid SERVER_SHARE = own("1.23");
    public static final Oid CONFIRMATION = own("1.24");
    public static final Oid OPENING = own("1.25");
    public static final Oid SERVER_HANDSHAKE = own("1.26");
    public static final Oid RECORD_NUMBER = own("1.27");
    public static final Oid SERVER_HYBRID_SHARE = own("1.28");

    static final Oid ORI_KEM = Oid.of("1.2.840.113549.1.9.16.13.3");
    static final Oid DHKEM_SECP256K1 = own("2.3");

    private Ids() {}

    private static Oid own(String arcs) {
        return Oid.of("1.3.6.1.4.1.64586." + arcs);
    }
}
