package io.tightbeam.app.hive;

import org.springframework.boot.context.properties.ConfigurationProperties;
import org.springframework.boot.context.properties.bind.DefaultValue;

/**
 * The settings that this application adds to the starter's.
 *
 * @param servletDirectory where the servlet jars are; empty for none
 * @param echo whether to serve {@code echo}
 */
@ConfigurationProperties(prefix = AppProperties.PREFIX, ignoreUnknownFields = false)
record AppProperties(
        @DefaultValue("") String servletDirectory,
        @DefaultValue("true") boolean echo) {
    static final String PREFIX = "tightbeam.app";
}
