/** Length-prefixed terms over mutual TLS 1.3, on Netty. Knows no message, and decides nobody's admission. */
@NullMarked
package io.tightbeam.semp.internal.net;

import org.jspecify.annotations.NullMarked;
