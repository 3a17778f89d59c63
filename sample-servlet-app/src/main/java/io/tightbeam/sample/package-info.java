/** An application with three servlets: {@code echo}, {@code ping} and {@code calc}. */
@NullMarked
package io.tightbeam.sample;

import org.jspecify.annotations.NullMarked;
