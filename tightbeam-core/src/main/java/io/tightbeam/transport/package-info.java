/**
 * Moves frames between processes: the client, the policies that both ends apply, and the outcomes of a call.
 *
 * <p>Knows servlets by name alone, and nothing of Spring.
 */
@NullMarked
package io.tightbeam.transport;

import org.jspecify.annotations.NullMarked;
