/** Certification paths, host names and revocation. Not for applications. */
@NullMarked
package io.tightbeam.crypto.internal.trust;

import org.jspecify.annotations.NullMarked;
