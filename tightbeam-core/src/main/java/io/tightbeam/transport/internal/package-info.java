/** The contract between the runtime and its transports. Not for applications; may change in any release. */
@NullMarked
package io.tightbeam.transport.internal;

import org.jspecify.annotations.NullMarked;
