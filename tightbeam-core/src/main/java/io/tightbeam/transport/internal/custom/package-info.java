/**
 * Joins the public FrameSender and FrameReceiver to the runtime. Not for applications; may change in any release.
 */
@NullMarked
package io.tightbeam.transport.internal.custom;

import org.jspecify.annotations.NullMarked;
