/** A client's connections to one destination: finding, opening, sharing and replacing them. Not for applications. */
@NullMarked
package io.tightbeam.transport.internal.pool;

import org.jspecify.annotations.NullMarked;
