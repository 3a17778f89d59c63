/** Small tools that know nothing of frames or calls. Not for applications; may change in any release. */
@NullMarked
package io.tightbeam.internal.util;

import org.jspecify.annotations.NullMarked;
