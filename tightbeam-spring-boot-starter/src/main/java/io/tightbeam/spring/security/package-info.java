/** What an application that has Spring Security sees of a call's signer or peer. */
@NullMarked
package io.tightbeam.spring.security;

import org.jspecify.annotations.NullMarked;
