/** Turns properties into clients, and interfaces into beans that call through them. Not API. */
@NullMarked
package io.tightbeam.spring.internal.client;

import org.jspecify.annotations.NullMarked;
