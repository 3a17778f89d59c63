package io.tightbeam.spring;

import io.tightbeam.servlet.ServerBuilder;

/** A bean that adjusts the server. Customizers run in {@code @Order}, after the properties, each time it starts. */
@FunctionalInterface
public interface ServerCustomizer {
    /** Changes {@code builder}, without starting it. */
    void customize(ServerBuilder builder);
}
