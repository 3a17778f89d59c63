/**
 * Strict DER: one value, one encoding.
 *
 * <p>Knows nothing of sockets, keys or Spring. Readers treat all input as untrusted. Readers and writers are confined
 * to one thread; codecs are immutable and shared.
 */
@NullMarked
package io.tightbeam.der;

import org.jspecify.annotations.NullMarked;
