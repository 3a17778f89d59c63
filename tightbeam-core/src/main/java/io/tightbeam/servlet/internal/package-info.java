/** What hives and gateways need of the request path. Not for applications; may change in any release. */
@NullMarked
package io.tightbeam.servlet.internal;

import org.jspecify.annotations.NullMarked;
