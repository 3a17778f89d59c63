/** The {@code apsl} command. */
@NullMarked
package io.tightbeam.apsl.internal.cli;

import org.jspecify.annotations.NullMarked;
