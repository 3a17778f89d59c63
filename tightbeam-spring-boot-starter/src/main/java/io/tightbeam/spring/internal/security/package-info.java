/** Ties calls to Spring Security, for applications that have it. Not API. */
@NullMarked
package io.tightbeam.spring.internal.security;

import org.jspecify.annotations.NullMarked;
