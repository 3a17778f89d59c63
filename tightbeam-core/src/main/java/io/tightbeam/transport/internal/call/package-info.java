/** One call as a transport and the runtime hand it to each other. Not for applications; may change in any release. */
@NullMarked
package io.tightbeam.transport.internal.call;

import org.jspecify.annotations.NullMarked;
