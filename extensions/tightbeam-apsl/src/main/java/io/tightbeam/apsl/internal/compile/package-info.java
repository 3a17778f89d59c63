/** Turns parse trees into the model, and refuses what could not be encoded, decoded or run. */
@NullMarked
package io.tightbeam.apsl.internal.compile;

import org.jspecify.annotations.NullMarked;
