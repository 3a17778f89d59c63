package io.tightbeam.semp.spring;

import io.tightbeam.semp.tempus.TempusNode;
import io.tightbeam.semp.trust.TrustClient;
import io.tightbeam.semp.trust.TrustServer;
import java.util.Optional;

/** The application's part in SEMP, as a bean. The context starts and closes all of it. */
public interface Semp {
    /**
     * Returns the client configured under {@code tightbeam.semp.trust.clients.NAME}. It may be kept.
     *
     * @throws IllegalStateException if no client has that name
     */
    TrustClient trustClient(String name);

    /** Returns the TRUST server while the context runs, if there is anything to serve. A restart makes a new one. */
    Optional<TrustServer> trustServer();

    /** Returns the TEMPUS node while the context runs, if one is configured. A restart makes a new one. */
    Optional<TempusNode> tempus();
}
