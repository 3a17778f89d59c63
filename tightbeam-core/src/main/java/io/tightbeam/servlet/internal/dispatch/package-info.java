/** The stages that a call passes in a server, and the router that chooses them. Not for applications; may change in any release. */
@NullMarked
package io.tightbeam.servlet.internal.dispatch;

import org.jspecify.annotations.NullMarked;
