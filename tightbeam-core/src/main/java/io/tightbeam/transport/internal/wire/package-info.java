/** Byte streams, and the records and envelopes on them. Holds no call state. Not for applications. */
@NullMarked
package io.tightbeam.transport.internal.wire;

import org.jspecify.annotations.NullMarked;
