/** JMH benchmarks of the codec and of sealing. */
@NullMarked
package io.tightbeam.benchmarks.micro;

import org.jspecify.annotations.NullMarked;
