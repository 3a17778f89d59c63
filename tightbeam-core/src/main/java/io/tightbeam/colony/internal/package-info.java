/** The messages between gateways and hives, and the links that carry them. Not for applications; may change in any release. */
@NullMarked
package io.tightbeam.colony.internal;

import org.jspecify.annotations.NullMarked;
