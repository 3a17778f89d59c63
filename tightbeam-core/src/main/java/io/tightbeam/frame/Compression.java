package io.tightbeam.frame;

/** How a frame's message is compressed. */
public enum Compression {
    /** Zstandard, RFC 8878. Its native library is unpacked in the temporary directory or, failing that, the home directory. */
    ZSTD,
    /** zlib, RFC 1950. */
    ZLIB
}
