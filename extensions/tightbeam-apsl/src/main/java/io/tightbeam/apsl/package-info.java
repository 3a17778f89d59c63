/**
 * APSL: describe a protocol, and test any implementation against it.
 *
 * <p>A {@link io.tightbeam.apsl.Specification} encodes, decodes and generates messages. A {@link io.tightbeam.apsl.Tester}
 * plays the peer of one of its actors over TCP.
 */
@NullMarked
package io.tightbeam.apsl;

import org.jspecify.annotations.NullMarked;
