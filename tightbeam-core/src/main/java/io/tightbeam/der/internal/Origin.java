package io.tightbeam.der.internal;

import io.tightbeam.der.Codec;
import org.jspecify.annotations.Nullable;

/** The Java side of a definition: its class, the path by which it was first reached, and its custom codec if any. */
record Origin(Class<?> type, String path, @Nullable Codec<?> codec) {}
