/** Links on Netty: TCP, and in-process pipes. The only package that knows Netty. Not for applications. */
@NullMarked
package io.tightbeam.transport.internal.netty;

import org.jspecify.annotations.NullMarked;
