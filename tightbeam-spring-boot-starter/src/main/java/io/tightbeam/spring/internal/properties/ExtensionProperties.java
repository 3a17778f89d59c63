package io.tightbeam.spring.internal.properties;

/** Marks an extension's properties, so that they are bound as the starter's are: no unknown name, no secret quoted. */
public interface ExtensionProperties {}
