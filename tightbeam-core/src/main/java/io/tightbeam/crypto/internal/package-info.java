/** What other tightbeam packages need of cryptography. Not for applications; may change in any release. */
@NullMarked
package io.tightbeam.crypto.internal;

import org.jspecify.annotations.NullMarked;
