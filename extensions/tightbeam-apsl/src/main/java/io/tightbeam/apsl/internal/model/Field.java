package io.tightbeam.apsl.internal.model;

/** A field of a record, a message or a union. A strict one is where invalid messages may break the rules. */
public record Field(String name, TypeUse type, boolean strict) {}
