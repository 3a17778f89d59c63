/** Loads and reloads the keys and trust that the properties name, and hands them to servers and clients. Not API. */
@NullMarked
package io.tightbeam.spring.internal.credentials;

import org.jspecify.annotations.NullMarked;
