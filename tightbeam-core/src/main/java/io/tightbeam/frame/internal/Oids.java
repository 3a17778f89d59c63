package io.tightbeam.frame.internal;

import io.tightbeam.der.Oid;

/** Identifiers that frames use in every dialect. */
public final class Oids {
    public static final Oid DATA = Oid.of("1.2.840.113549.1.7.1");
    public static final Oid ZLIB = Oid.of("1.2.840.113549.1.9.16.3.8");
    public static final Oid ZSTD = Oid.of("1.3.6.1.4.1.50274.1.1");

    /** The other identifier in use for zstd; every dialect reads both. */
    public static final Oid ZSTD_ALIAS = Oid.of("1.3.6.1.4.1.64586.2.1");

    private Oids() {}
}
