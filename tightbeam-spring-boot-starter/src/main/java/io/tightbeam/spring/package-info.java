/**
 * What a Spring application writes to serve and call tightbeam servlets.
 *
 * <p>These types only declare and configure; the behaviour is that of {@code io.tightbeam.servlet} and {@code
 * io.tightbeam.transport}.
 */
@NullMarked
package io.tightbeam.spring;

import org.jspecify.annotations.NullMarked;
