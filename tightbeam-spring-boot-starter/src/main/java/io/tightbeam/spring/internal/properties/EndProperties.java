package io.tightbeam.spring.internal.properties;

import org.jspecify.annotations.Nullable;

/** The properties by which a server or a client chooses its handshake and whom it trusts. */
public interface EndProperties {
    @Nullable
    String handshake();

    @Nullable
    String trustStore();

    @Nullable
    String signerTrustStore();
}
