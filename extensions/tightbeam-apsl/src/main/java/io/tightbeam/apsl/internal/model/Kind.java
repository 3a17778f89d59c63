package io.tightbeam.apsl.internal.model;

import io.tightbeam.apsl.Bits;
import io.tightbeam.apsl.internal.regex.Regex;
import java.math.BigInteger;
import java.util.Collection;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/** What a parameter takes. */
public enum Kind {
    ANY,
    BOOL,
    INTEGER,
    SIZE,
    WIDTH,
    BASE,
    TEXT,
    TERMINATOR,
    BITS,
    MARK,
    PATTERN,
    ENCODING,
    TYPE,
    CODEC;

    private static final int MAX_WIDTH = 1 << 14;

    /** Checks an argument, and returns it in the one form that its readers expect. */
    public Object convert(Object value) {
        return switch (this) {
            case ANY -> value;
            case BOOL -> Values.bool(value);
            case INTEGER -> Values.integer(value);
            case SIZE -> size(value);
            case WIDTH -> within(value, 1, MAX_WIDTH);
            case BASE -> within(value, 2, Character.MAX_RADIX);
            case TEXT -> Values.as(String.class, "text", value);
            case TERMINATOR -> notEmpty(TEXT.convert(value));
            case BITS ->
                value instanceof String text ? Encoding.UTF_8.encode(text) : Values.as(Bits.class, "bits", value);
            case MARK -> notEmpty(BITS.convert(value));
            case PATTERN ->
                value instanceof String text ? Regex.literal(text) : Values.as(Regex.class, "a /pattern/", value);
            case ENCODING -> Encoding.named(value);
            case TYPE -> throw Mismatch.expected("a type", value);
            case CODEC -> throw Mismatch.expected("a codec", value);
        };
    }

    /** Anything beyond what a message can hold counts as the same. */
    private static int size(Object value) {
        if (Values.integer(value).signum() < 0) {
            throw Mismatch.expected("a size of 0 or more", value);
        }
        return Values.integer(value)
                .min(BigInteger.valueOf(Values.MAX_BITS + 1L))
                .intValue();
    }

    private static int within(Object value, int min, int max) {
        BigInteger number = Values.integer(value);
        if (number.bitLength() > 31 || number.intValue() < min || number.intValue() > max) {
            throw Mismatch.expected("a number from " + min + " to " + max, value);
        }
        return number.intValue();
    }

    private static Object notEmpty(Object value) {
        if (value.equals("") || value.equals(Bits.EMPTY)) {
            throw Mismatch.expected("something that is not empty", value);
        }
        return value;
    }

    /** Reads parameters written as {@code name:KIND}, with spaces between them. */
    static Map<String, Kind> parameters(String signature) {
        return Pattern.compile("(\\w+):(\\w+)")
                .matcher(signature)
                .results()
                .collect(Collectors.toUnmodifiableMap(match -> match.group(1), match -> valueOf(match.group(2))));
    }

    public static Map<String, Kind> any(Collection<String> names) {
        return names.stream().collect(Collectors.toUnmodifiableMap(name -> name, name -> ANY));
    }
}
