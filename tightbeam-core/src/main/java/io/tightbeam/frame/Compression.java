package io.tightbeam.frame;

/** How a frame's message is compressed. */
public enum Compression {
    /** Zstandard, RFC 8878. Its native library is loaded on first use. */
    ZSTD,
    /** zlib, RFC 1950. */
    ZLIB
}
