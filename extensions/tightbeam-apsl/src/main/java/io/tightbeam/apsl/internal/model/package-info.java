/** Compiled AMSL: types, codecs and expressions, and which values a type allows. Knows nothing of bytes on a wire. */
@NullMarked
package io.tightbeam.apsl.internal.model;

import org.jspecify.annotations.NullMarked;
