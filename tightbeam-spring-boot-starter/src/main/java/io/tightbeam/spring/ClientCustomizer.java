package io.tightbeam.spring;

import io.tightbeam.transport.ClientBuilder;

/** A bean that adjusts every client. Customizers run in {@code @Order}, after the properties. */
@FunctionalInterface
public interface ClientCustomizer {
    /** Changes the builder of the client called {@code name}, without building it. */
    void customize(String name, ClientBuilder builder);
}
