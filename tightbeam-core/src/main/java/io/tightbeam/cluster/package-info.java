/**
 * Clusters: gateways that route each call to a hive that serves it, without opening its frame.
 *
 * <p>A gateway holds only what hives have told it lately, so any number may run and restart freely. Knows nothing of
 * Spring.
 */
@NullMarked
package io.tightbeam.cluster;

import org.jspecify.annotations.NullMarked;
