/** Finds the transport for an address. Not for applications; may change in any release. */
@NullMarked
package io.tightbeam.transport.internal;

import org.jspecify.annotations.NullMarked;
