/** Joins applications' publishers to the transport's, moving their code off the event loops. Not for applications. */
@NullMarked
package io.tightbeam.transport.internal.streams;

import org.jspecify.annotations.NullMarked;
