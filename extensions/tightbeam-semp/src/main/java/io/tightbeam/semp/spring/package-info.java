/** SEMP in Spring Boot, under {@code tightbeam.semp}. */
@NullMarked
package io.tightbeam.semp.spring;

import org.jspecify.annotations.NullMarked;
