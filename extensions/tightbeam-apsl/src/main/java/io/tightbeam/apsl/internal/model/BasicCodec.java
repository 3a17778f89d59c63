package io.tightbeam.apsl.internal.model;

import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The built-in codecs, each with the parameters that it needs and those that it may have. */
@SuppressWarnings("ImmutableEnumChecker") // The collections are unmodifiable.
public enum BasicCodec implements CodecDef {
    BOOL_BITS("BoolBits", "Bool", "", "truth_string:MARK"),
    BIG_ENDIAN("BigEndian", "Integer", "length:WIDTH", "signed:BOOL"),
    LITTLE_ENDIAN("LittleEndian", "Integer", "length:WIDTH", "signed:BOOL"),
    TEXT_INTEGER("TextInteger", "Integer", "", "base:BASE count:WIDTH encoding:ENCODING text_codec:CODEC"),
    FIXED_COUNT_TEXT("FixedCountText", "Text", "", "encoding:ENCODING"),
    COUNT_PREFIX_TEXT("CountPrefixText", "Text", "count_codec:CODEC", "encoding:ENCODING"),
    TERMINATED_TEXT("TerminatedText", "Text", "terminator:TERMINATOR", "encoding:ENCODING"),
    REMAINING_TEXT("RemainingText", "Text", "", "encoding:ENCODING"),
    FIXED_LENGTH_BINARY("FixedLengthBinary", "Binary", "", ""),
    LENGTH_PREFIX_BINARY("LengthPrefixBinary", "Binary", "length_codec:CODEC", "length_factor:WIDTH"),
    REMAINING_BINARY("RemainingBinary", "Binary", "", ""),
    OPTIONAL_CODEC("OptionalCodec", "Optional", "", "subject_codec:CODEC null_string:BITS"),
    TRIAL_OPTIONAL("TrialOptional", "Optional", "", "subject_codec:CODEC"),
    FIXED_COUNT_LIST("FixedCountList", "List", "", "element_codec:CODEC"),
    COUNT_PREFIX_LIST("CountPrefixList", "List", "count_codec:CODEC", "element_codec:CODEC"),
    TERMINATED_LIST("TerminatedList", "List", "terminator:MARK", "element_codec:CODEC"),
    TERMINATED_UNION_LIST("TerminatedUnionList", "List", "terminator:ANY", "element_codec:CODEC"),
    REMAINING_LIST("RemainingList", "List", "", "element_codec:CODEC"),
    RECORD_CODEC("RecordCodec", "record", "", ""),
    UNION_CODEC("UnionCodec", "union", "", ""),
    TAG_PREFIX_UNION("TagPrefixUnion", "union", "", "tag_codec:CODEC"),
    DOUBLE_CODEC("DoubleCodec", "any", "field:CODEC additional:CODEC", "");

    private final String label;
    private final String subject;
    private final List<String> required;
    private final Map<String, Kind> parameters;

    BasicCodec(String label, String subject, String required, String optional) {
        this.label = label;
        this.subject = subject;
        this.required = Kind.parameters(required).keySet().stream().sorted().toList();
        this.parameters = Kind.parameters(required + " " + optional);
    }

    @Override
    public String label() {
        return label;
    }

    @Override
    public String subject() {
        return subject;
    }

    public List<String> required() {
        return required;
    }

    @Override
    public Map<String, Kind> parameters() {
        return parameters;
    }

    /** The codec of a field that names none and whose type has no default. */
    public static @Nullable BasicCodec naturalFor(TypeDef type) {
        if (type instanceof BasicType basic) {
            return switch (basic) {
                case BOOL -> BOOL_BITS;
                case INTEGER -> null;
                case TEXT -> FIXED_COUNT_TEXT;
                case BINARY -> FIXED_LENGTH_BINARY;
                case OPTIONAL -> OPTIONAL_CODEC;
                case LIST -> FIXED_COUNT_LIST;
            };
        }
        return type instanceof TypeDef.UnionDef ? UNION_CODEC : RECORD_CODEC;
    }
}
