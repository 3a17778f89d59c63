/** The messages between gateways and hives, and how they are sent. Not for applications. */
@NullMarked
package io.tightbeam.servlet.internal.colony;

import org.jspecify.annotations.NullMarked;
