/** Securing a new link: the handshakes as state machines, and the records that follow. Not for applications. */
@NullMarked
package io.tightbeam.transport.internal.handshake;

import org.jspecify.annotations.NullMarked;
