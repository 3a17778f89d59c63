/**
 * What an extension needs to add a command to the {@code tightbeam} command line.
 *
 * <p>It is here, and knows nothing of picocli, so that an extension which the command line includes need not depend on it.
 */
@NullMarked
package io.tightbeam.command;

import org.jspecify.annotations.NullMarked;
