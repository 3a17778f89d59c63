/**
 * Derives codecs from Java types. Not API: anything here may change.
 *
 * <p>{@code Shapes} reflects on a type and describes its encoding as a {@code Schema}, which mentions no class.
 * {@code Binder} then turns each {@code Shape} into a {@code Binding} that reads and writes Java values.
 */
@NullMarked
package io.tightbeam.der.internal;

import org.jspecify.annotations.NullMarked;
