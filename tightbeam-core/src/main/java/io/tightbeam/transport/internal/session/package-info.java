/**
 * Calls on one connection, multiplexed or single-flight.
 *
 * <p>Knows nothing of Netty: it is driven through a link and that link's loop, to which all state is confined unless a
 * method says otherwise. Not for applications.
 */
@NullMarked
package io.tightbeam.transport.internal.session;

import org.jspecify.annotations.NullMarked;
