package io.tightbeam.transport.internal.spi;

import java.util.ServiceLoader;

/** A transport that another module supplies, as a {@link ServiceLoader} provider. */
public interface TransportProvider extends Transport {
    /** Returns what its addresses begin with, before the colon. */
    String scheme();
}
