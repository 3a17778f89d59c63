/**
 * Algorithms, keys and trust.
 *
 * <p>Knows nothing of frames or sockets, and implements no primitive itself.
 */
@NullMarked
package io.tightbeam.crypto;

import org.jspecify.annotations.NullMarked;
