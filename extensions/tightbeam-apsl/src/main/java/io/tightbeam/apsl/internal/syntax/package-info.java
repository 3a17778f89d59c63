/** Reads source files and parses them. Knows nothing of what the declarations mean. */
@NullMarked
package io.tightbeam.apsl.internal.syntax;

import org.jspecify.annotations.NullMarked;
