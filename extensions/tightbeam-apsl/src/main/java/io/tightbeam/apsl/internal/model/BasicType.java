package io.tightbeam.apsl.internal.model;

import java.util.Map;

/** The built-in types. */
@SuppressWarnings("ImmutableEnumChecker") // The map is unmodifiable.
public enum BasicType implements TypeDef {
    BOOL("Bool", "value:BOOL"),
    INTEGER("Integer", "value:INTEGER min:INTEGER max:INTEGER"),
    TEXT(
            "Text",
            "value:TEXT count:SIZE min_count:SIZE max_count:SIZE charset:ENCODING pattern:PATTERN exclude_pattern:PATTERN"),
    BINARY("Binary", "value:BITS length:SIZE min_length:SIZE max_length:SIZE hex_pattern:PATTERN"),
    OPTIONAL("Optional", "subject:TYPE is_empty:BOOL"),
    LIST("List", "element:TYPE count:SIZE min_count:SIZE max_count:SIZE");

    private final String label;
    private final Map<String, Kind> parameters;

    BasicType(String label, String signature) {
        this.label = label;
        this.parameters = Kind.parameters(signature);
    }

    @Override
    public String label() {
        return label;
    }

    @Override
    public Map<String, Kind> parameters() {
        return parameters;
    }

    /** The parameter that fixes the size, of a type that has one. */
    public String size() {
        return this == BINARY ? "length" : "count";
    }
}
