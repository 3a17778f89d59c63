/** The {@code hpke} and {@code cms} handshakes, and the records that follow them. Knows nothing of sockets. */
@NullMarked
package io.tightbeam.rust.internal.session;

import org.jspecify.annotations.NullMarked;
