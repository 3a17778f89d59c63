/** TRUST: one call or cast for each mutual TLS connection, between nodes that know each other's certificates. */
@NullMarked
package io.tightbeam.semp.trust;

import org.jspecify.annotations.NullMarked;
