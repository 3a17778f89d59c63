/** What TRUST and TEMPUS share. Nothing here is API. */
@NullMarked
package io.tightbeam.semp.internal;

import org.jspecify.annotations.NullMarked;
