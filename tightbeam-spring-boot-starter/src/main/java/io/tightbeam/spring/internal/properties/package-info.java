/** The {@code tightbeam.*} properties and how they are bound. Their names are API; these classes are not. */
@NullMarked
package io.tightbeam.spring.internal.properties;

import org.jspecify.annotations.NullMarked;
