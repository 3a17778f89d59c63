/**
 * The path of a call through a client, from its request to its result. Not for applications; may change in any release.
 */
@NullMarked
package io.tightbeam.transport.internal.client;

import org.jspecify.annotations.NullMarked;
