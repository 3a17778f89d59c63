/** Ways to put work under load and measure it. */
@NullMarked
package io.tightbeam.benchmarks.load;

import org.jspecify.annotations.NullMarked;
