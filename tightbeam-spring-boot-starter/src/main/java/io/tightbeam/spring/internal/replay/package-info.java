/** Replay memory that replicas share, in Redis. Not API. */
@NullMarked
package io.tightbeam.spring.internal.replay;

import org.jspecify.annotations.NullMarked;
