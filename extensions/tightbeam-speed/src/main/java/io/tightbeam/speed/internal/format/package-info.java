/** Version 1 of what SPEED keeps on disk. Knows nothing of threads, and trusts no file. Not for applications. */
@NullMarked
package io.tightbeam.speed.internal.format;

import org.jspecify.annotations.NullMarked;
