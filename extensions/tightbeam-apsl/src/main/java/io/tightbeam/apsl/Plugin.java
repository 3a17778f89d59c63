package io.tightbeam.apsl;

/**
 * The code behind an {@code extension}. Pass it to {@link Specification#load}, or list it in {@code
 * META-INF/services/io.tightbeam.apsl.Plugin}.
 *
 * <p>Values and arguments are Boolean, BigInteger, String or {@link Bits}. An argument that is null or was not given is
 * missing from the map. A plug-in may be called from several threads, and must keep no state between calls.
 */
public sealed interface Plugin permits CodecPlugin, TypePlugin {
    /** The name that the extension is declared by. */
    String name();
}
