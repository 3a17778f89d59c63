/** The packaged gateway: the starter, Actuator over HTTP, and a page that shows the colony. */
@NullMarked
package io.tightbeam.app.cluster;

import org.jspecify.annotations.NullMarked;
