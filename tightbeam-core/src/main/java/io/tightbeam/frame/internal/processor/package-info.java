/**
 * Turns impossible {@link io.tightbeam.frame.Beamable} declarations into compile errors.
 *
 * <p>Generates nothing and is never loaded at run time. Whatever the compiler cannot know is left to the run time.
 */
@NullMarked
package io.tightbeam.frame.internal.processor;

import org.jspecify.annotations.NullMarked;
