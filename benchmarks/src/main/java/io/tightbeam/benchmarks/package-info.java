/** Runs each contender in fresh processes, and reports the ratios between them. */
@NullMarked
package io.tightbeam.benchmarks;

import org.jspecify.annotations.NullMarked;
