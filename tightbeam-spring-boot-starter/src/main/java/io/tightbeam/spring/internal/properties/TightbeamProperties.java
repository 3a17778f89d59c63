package io.tightbeam.spring.internal.properties;

import java.util.Map;
import org.springframework.boot.context.properties.ConfigurationProperties;
import org.springframework.boot.context.properties.NestedConfigurationProperty;
import org.springframework.boot.context.properties.bind.DefaultValue;

/**
 * Everything under {@code tightbeam}.
 *
 * @param dialect Wire dialect of the server, and of clients that set none.
 * @param server The server.
 * @param client Defaults that each named client inherits, property by property.
 * @param clients Clients by name.
 * @param servlets Settings of single servlets, by name.
 * @param workers Settings of single workers, by name.
 */
@ConfigurationProperties("tightbeam")
public record TightbeamProperties(
        @DefaultValue("standard") String dialect,
        @DefaultValue @NestedConfigurationProperty ServerProperties server,
        @DefaultValue @NestedConfigurationProperty ClientProperties client,
        @DefaultValue Map<String, ClientProperties> clients,
        @DefaultValue Map<String, ServletProperties> servlets,
        @DefaultValue Map<String, WorkerProperties> workers) {}
