package io.tightbeam.der;

/** Identifier octets of the ASN.1 types that tightbeam uses. Tags of more than one octet are not supported. */
public final class Tags {
    public static final int BOOLEAN = 0x01;
    public static final int INTEGER = 0x02;
    public static final int BIT_STRING = 0x03;
    public static final int OCTET_STRING = 0x04;
    public static final int NULL = 0x05;
    public static final int OID = 0x06;
    public static final int REAL = 0x09;
    public static final int ENUMERATED = 0x0a;
    public static final int UTF8_STRING = 0x0c;
    public static final int GENERALIZED_TIME = 0x18;
    public static final int SEQUENCE = 0x30;
    public static final int SET = 0x31;

    static final int CLASS_BITS = 0xc0;
    static final int CONSTRUCTED = 0x20;
    static final int NUMBER_BITS = 0x1f;
    private static final int CONTEXT = 0x80;

    private Tags() {}

    /** Returns the tag of {@code [number] EXPLICIT}, or of an IMPLICIT one on a constructed type; 0 to 30. */
    public static int explicit(int number) {
        return implicit(number) | CONSTRUCTED;
    }

    /** Returns the tag of {@code [number] IMPLICIT} on a primitive type; 0 to 30. */
    public static int implicit(int number) {
        if (number < 0 || number >= NUMBER_BITS) {
            throw new IllegalArgumentException("Tag number is " + number + " but must be 0 to 30");
        }
        return CONTEXT | number;
    }

    /** Returns the tag as ASN.1 would write it, such as {@code INTEGER} or {@code [2]}. */
    public static String name(int tag) {
        return switch (tag) {
            case BOOLEAN -> "BOOLEAN";
            case INTEGER -> "INTEGER";
            case BIT_STRING -> "BIT STRING";
            case OCTET_STRING -> "OCTET STRING";
            case NULL -> "NULL";
            case OID -> "OBJECT IDENTIFIER";
            case REAL -> "REAL";
            case ENUMERATED -> "ENUMERATED";
            case UTF8_STRING -> "UTF8String";
            case GENERALIZED_TIME -> "GeneralizedTime";
            case SEQUENCE -> "SEQUENCE";
            case SET -> "SET";
            default -> {
                if ((tag & CLASS_BITS) != CONTEXT) {
                    yield String.format("tag 0x%02x", tag);
                }
                yield "[" + (tag & NUMBER_BITS) + ((tag & CONSTRUCTED) == 0 ? "] primitive" : "]");
            }
        };
    }
}
