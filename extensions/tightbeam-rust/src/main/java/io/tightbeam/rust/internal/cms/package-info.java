/** The CMS structures and key derivations that frames, handshakes and records share. Knows nothing of connections. */
@NullMarked
package io.tightbeam.rust.internal.cms;

import org.jspecify.annotations.NullMarked;
