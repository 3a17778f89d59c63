/** What the auto-configuration is made of. Nothing here is API. */
@NullMarked
package io.tightbeam.semp.spring.internal;

import org.jspecify.annotations.NullMarked;
