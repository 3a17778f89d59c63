/** The packaged hive: the starter, Actuator over HTTP, and the servlets found in a directory of jars. */
@NullMarked
package io.tightbeam.app.hive;

import org.jspecify.annotations.NullMarked;
