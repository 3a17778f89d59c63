/** Converts between JSON and the DER of a message whose shape a server has told. Neither side is trusted. */
@NullMarked
package io.tightbeam.cli.internal.json;

import org.jspecify.annotations.NullMarked;
