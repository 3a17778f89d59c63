/**
 * The path of a call through a server: {@link io.tightbeam.servlet.internal.dispatch.Stages} lists it. Not for applications; may change in any release.
 */
@NullMarked
package io.tightbeam.servlet.internal.dispatch;

import org.jspecify.annotations.NullMarked;
