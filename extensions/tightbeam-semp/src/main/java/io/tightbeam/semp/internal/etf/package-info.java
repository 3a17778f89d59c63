/** Erlang's external term format, and terms as Java values. Knows nothing of sockets, and trusts no input. */
@NullMarked
package io.tightbeam.semp.internal.etf;

import org.jspecify.annotations.NullMarked;
