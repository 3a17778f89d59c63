package io.tightbeam.apsl.internal.model;

import java.util.Map;

/** A type or a codec, before it is given arguments. */
public interface Definition {
    String label();

    Map<String, Kind> parameters();
}
