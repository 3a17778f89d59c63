/** SPEED between two processes on tmpfs, beside the bare files that are its limit. */
@NullMarked
package io.tightbeam.benchmarks.directory;

import org.jspecify.annotations.NullMarked;
