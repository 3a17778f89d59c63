/**
 * The {@code rs-0.17} dialect: the wire of tightbeam-rs 0.17.0 with its default algorithms.
 *
 * <p>Core finds these classes as services. Applications only name the dialect.
 */
@NullMarked
package io.tightbeam.rust.internal;

import org.jspecify.annotations.NullMarked;
