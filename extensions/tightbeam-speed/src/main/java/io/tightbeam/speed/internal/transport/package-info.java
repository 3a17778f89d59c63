/** Carries tightbeam's unary calls as calls to the SPEED service {@code tightbeam.call}. Not for applications. */
@NullMarked
package io.tightbeam.speed.internal.transport;

import org.jspecify.annotations.NullMarked;
