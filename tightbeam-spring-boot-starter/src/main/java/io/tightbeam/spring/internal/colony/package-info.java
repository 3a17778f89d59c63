/** Turns properties and beans into a hive or a gateway. Not API. */
@NullMarked
package io.tightbeam.spring.internal.colony;

import org.jspecify.annotations.NullMarked;
