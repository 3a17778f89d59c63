/** The parts behind the auto-configuration. Not for applications. */
@NullMarked
package io.tightbeam.speed.spring.internal;

import org.jspecify.annotations.NullMarked;
