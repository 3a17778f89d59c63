/** Runs a SPEED node from the properties under {@code tightbeam.speed}. Needs the tightbeam starter. */
@NullMarked
package io.tightbeam.speed.spring;

import org.jspecify.annotations.NullMarked;
