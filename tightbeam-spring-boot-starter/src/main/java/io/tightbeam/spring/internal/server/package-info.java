/** Turns beans and properties into servlets, workers and a server. Not API. */
@NullMarked
package io.tightbeam.spring.internal.server;

import org.jspecify.annotations.NullMarked;
