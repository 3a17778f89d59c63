/** Java types as messages: their codecs, and what they demand of frames. Not for applications; may change in any release. */
@NullMarked
package io.tightbeam.frame.internal.body;

import org.jspecify.annotations.NullMarked;
