/**
 * Hives: servers that register with gateways, scale their servlets' instances, and guard them against overload.
 *
 * <p>Knows gateways only by their messages, and nothing of Spring.
 */
@NullMarked
package io.tightbeam.hive;

import org.jspecify.annotations.NullMarked;
