/**
 * Servers, the servlets they host and the workers those relay to.
 *
 * <p>Every transport feeds the one request path here. Knows nothing of sockets or Spring.
 */
@NullMarked
package io.tightbeam.servlet;

import org.jspecify.annotations.NullMarked;
