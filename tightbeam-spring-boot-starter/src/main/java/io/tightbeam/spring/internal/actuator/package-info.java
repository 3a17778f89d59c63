/** Health and gauges, for applications that have Actuator or Micrometer. Not API. */
@NullMarked
package io.tightbeam.spring.internal.actuator;

import org.jspecify.annotations.NullMarked;
