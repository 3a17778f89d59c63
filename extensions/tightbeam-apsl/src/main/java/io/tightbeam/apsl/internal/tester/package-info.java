/** Plays the peer of an actor over TCP, and judges what the implementation does. One run keeps to one thread. */
@NullMarked
package io.tightbeam.apsl.internal.tester;

import org.jspecify.annotations.NullMarked;
