/** An actor's transition system, and what an observer at the far end of two queues can know of its state. */
@NullMarked
package io.tightbeam.apsl.internal.actor;

import org.jspecify.annotations.NullMarked;
