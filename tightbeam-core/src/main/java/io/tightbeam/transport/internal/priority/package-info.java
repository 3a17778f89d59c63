/** A queue and a thread pool that serve urgent frames first. Not for applications; may change in any release. */
@NullMarked
package io.tightbeam.transport.internal.priority;

import org.jspecify.annotations.NullMarked;
