/** Finds the application's beans and reports mistakes in them. Not API. */
@NullMarked
package io.tightbeam.spring.internal;

import org.jspecify.annotations.NullMarked;
