/** tightbeam and its peers, each with client and server in one process over loopback. */
@NullMarked
package io.tightbeam.benchmarks.contenders;

import org.jspecify.annotations.NullMarked;
