/** The forms in which keys and certificates are saved. Not for applications. */
@NullMarked
package io.tightbeam.crypto.internal.files;

import org.jspecify.annotations.NullMarked;
