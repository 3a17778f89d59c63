/**
 * Frames: a message with its metadata and proofs, independent of any connection.
 *
 * <p>Knows nothing of sockets or Spring. Values are immutable; builders are confined to one thread.
 */
@NullMarked
package io.tightbeam.frame;

import org.jspecify.annotations.NullMarked;
