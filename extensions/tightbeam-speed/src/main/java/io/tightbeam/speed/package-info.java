/**
 * SPEED: encrypted messages and calls between the processes of one machine, through a directory.
 *
 * <p>Start with {@link io.tightbeam.speed.SpeedNode}. Nothing here needs Spring.
 */
@NullMarked
package io.tightbeam.speed;

import org.jspecify.annotations.NullMarked;
