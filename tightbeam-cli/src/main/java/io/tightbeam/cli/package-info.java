/** The {@code tightbeam} command. Results go to standard output; notes and errors, a line each, to standard error. */
@NullMarked
package io.tightbeam.cli;

import org.jspecify.annotations.NullMarked;
