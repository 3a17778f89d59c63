/** What other tightbeam packages and dialects need of frames. Not for applications; may change in any release. */
@NullMarked
package io.tightbeam.frame.internal;

import org.jspecify.annotations.NullMarked;
