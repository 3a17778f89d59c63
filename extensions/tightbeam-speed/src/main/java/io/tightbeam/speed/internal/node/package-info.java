/** A running node: its lease, its inbox, what it sends and the calls both ways. Not for applications. */
@NullMarked
package io.tightbeam.speed.internal.node;

import org.jspecify.annotations.NullMarked;
