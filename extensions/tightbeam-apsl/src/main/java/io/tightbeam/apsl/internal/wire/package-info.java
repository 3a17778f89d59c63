/** The encoder and the streaming decoder that derive from a type and its codec. Knows nothing of sockets. */
@NullMarked
package io.tightbeam.apsl.internal.wire;

import org.jspecify.annotations.NullMarked;
