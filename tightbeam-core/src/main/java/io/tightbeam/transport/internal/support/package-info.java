/** Small tools that the runtime's packages share. Not for applications; may change in any release. */
@NullMarked
package io.tightbeam.transport.internal.support;

import org.jspecify.annotations.NullMarked;
