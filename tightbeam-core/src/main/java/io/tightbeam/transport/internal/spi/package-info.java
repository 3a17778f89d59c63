/** What a built-in transport or a wire dialect implements. Not for applications; may change in any release. */
@NullMarked
package io.tightbeam.transport.internal.spi;

import org.jspecify.annotations.NullMarked;
