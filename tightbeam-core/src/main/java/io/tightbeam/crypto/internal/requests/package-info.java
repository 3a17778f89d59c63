/**
 * Asks private keys, which may be slow or down, for signatures and secrets. Not for applications; may change in any release.
 */
@NullMarked
package io.tightbeam.crypto.internal.requests;

import org.jspecify.annotations.NullMarked;
