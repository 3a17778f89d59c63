/** The one path of a call through a server: gates, opening, receptors, handler and reply. */
@NullMarked
package io.tightbeam.servlet.internal.call;

import org.jspecify.annotations.NullMarked;
