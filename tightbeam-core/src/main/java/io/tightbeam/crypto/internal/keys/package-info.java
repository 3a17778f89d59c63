/** Key pairs, on BouncyCastle's primitives and libsecp256k1 where that is present. Not for applications. */
@NullMarked
package io.tightbeam.crypto.internal.keys;

import org.jspecify.annotations.NullMarked;
