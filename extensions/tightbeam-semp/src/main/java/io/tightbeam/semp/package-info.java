/** Erlang terms, which both halves of SEMP exchange: TRUST in {@code trust}, and TEMPUS in {@code tempus}. */
@NullMarked
package io.tightbeam.semp;

import org.jspecify.annotations.NullMarked;
