package io.tightbeam.der.internal;

import io.tightbeam.der.Extensible;
import io.tightbeam.der.Tag;
import io.tightbeam.der.Tags;
import java.math.BigInteger;
import java.util.List;
import java.util.Set;

/**
 * How a value is encoded, told without any Java class, so that a program that lacks the class can follow it.
 *
 * <p>The schema servlet sends shapes as DER, so tags, components and constants may be added but never moved.
 */
public sealed interface Shape {
    /** A built-in type that takes no parameters. */
    @Tag(value = 0, implicit = true)
    enum Scalar implements Shape {
        BOOLEAN(Tags.BOOLEAN),
        FLOAT(Tags.REAL),
        DOUBLE(Tags.REAL),
        CHAR(Tags.INTEGER),
        STRING(Tags.UTF8_STRING),
        OCTETS(Tags.OCTET_STRING),
        INTEGER_SEQUENCE(Tags.SEQUENCE),
        BIG_INTEGER(Tags.INTEGER),
        DECIMAL(Tags.SEQUENCE),
        INSTANT(Tags.GENERALIZED_TIME),
        DATE(Tags.INTEGER),
        DURATION(Tags.SEQUENCE),
        UUID(Tags.OCTET_STRING),
        OID(Tags.OID);

        final int tag;

        Scalar(int tag) {
            this.tag = tag;
        }
    }

    /** An INTEGER that fits 8, 16, 32 or 64 bits. */
    @Tag(value = 1, implicit = true)
    record Int(int bits, boolean signed) implements Shape {
        /** Returns the least value allowed. */
        public BigInteger min() {
            return signed ? BigInteger.ONE.shiftLeft(bits - 1).negate() : BigInteger.ZERO;
        }

        /** Returns the greatest value allowed. */
        public BigInteger max() {
            return BigInteger.ONE.shiftLeft(signed ? bits - 1 : bits).subtract(BigInteger.ONE);
        }
    }

    /** A SEQUENCE OF. */
    @Tag(value = 2, implicit = true)
    record ListOf(Shape element) implements Shape {}

    /** A SET OF distinct members. */
    @Tag(value = 3, implicit = true)
    record SetOf(Shape member) implements Shape {}

    /** A SET OF SEQUENCE { key, value } with distinct keys. */
    @Tag(value = 4, implicit = true)
    record MapOf(Shape key, Shape value) implements Shape {}

    /** A value under the context tag {@code [number]}. */
    @Tag(value = 5, implicit = true)
    record Tagged(int number, boolean implicit, Shape inner) implements Shape {}

    /** Stands for one of the schema's definitions. Every enumeration, sequence, choice and opaque value is one. */
    @Tag(value = 6, implicit = true)
    record Ref(String name) implements Shape {}

    /** An ENUMERATED, with its constants in declaration order. */
    @Tag(value = 7, implicit = true)
    record Enumeration(List<Constant> constants) implements Shape {}

    /** A SEQUENCE; readers of an extensible one skip unknown trailing fields. */
    @Tag(value = 8, implicit = true)
    record Sequence(List<Field> fields, boolean extensible) implements Shape {
        /** Returns the optional fields after the last required one, which is where unknown fields may also appear. */
        public List<Field> optionalTail() {
            int from = fields.size();
            while (from > 0 && fields.get(from - 1).optional()) {
                from--;
            }
            return fields.subList(from, fields.size());
        }
    }

    /** A CHOICE, with its alternatives sorted by class name. */
    @Tag(value = 9, implicit = true)
    record Choice(List<Alternative> alternatives) implements Shape {}

    /** A value with a custom codec, of which only the possible tags are known. */
    @Tag(value = 10, implicit = true)
    record Opaque(Set<Integer> tags) implements Shape {}

    /** One value of an {@link Enumeration}. */
    @Extensible
    record Constant(String name, int number) {}

    /** One part of a {@link Sequence}; an optional one is left out when absent. */
    @Extensible
    record Field(String name, Shape shape, boolean optional) {}

    /** One branch of a {@link Choice}: a {@link Ref}, tagged or not. */
    @Extensible
    record Alternative(String name, Shape shape) {}
}
