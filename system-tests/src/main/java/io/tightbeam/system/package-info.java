/** Tests that run the packaged jars as processes, on loopback. Nothing here is shipped. */
@NullMarked
package io.tightbeam.system;

import org.jspecify.annotations.NullMarked;
