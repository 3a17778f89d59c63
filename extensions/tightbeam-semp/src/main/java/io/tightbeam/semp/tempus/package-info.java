/** TEMPUS: nodes that come and go find each other by gossip, and prove their membership with a producer's tokens. */
@NullMarked
package io.tightbeam.semp.tempus;

import org.jspecify.annotations.NullMarked;
