/** The auto-configurations, public so that applications can order their own against them or exclude them. */
@NullMarked
package io.tightbeam.spring.autoconfigure;

import org.jspecify.annotations.NullMarked;
