package io.tightbeam.der.internal;

import io.tightbeam.der.DerReader;
import io.tightbeam.der.DerWriter;
import io.tightbeam.der.Oid;
import io.tightbeam.der.Tags;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.time.Duration;
import java.time.LocalDate;
import java.util.UUID;
import java.util.function.BiConsumer;
import java.util.function.Function;

/** The bindings of the built-in types. */
final class Scalars {
    // Printing, adding or rounding a number costs far more than reading it, so a peer may not choose any size it likes.
    private static final int MAX_INTEGER_OCTETS = 1024;
    private static final int MAX_SCALE = 2000;
    private static final String TOO_LONG = "The number takes more than " + MAX_INTEGER_OCTETS + " octets";

    private static final int UUID_OCTETS = 16;
    private static final int MAX_NANOS = 999_999_999;
    private static final long FIRST_DAY = LocalDate.MIN.toEpochDay();
    private static final long LAST_DAY = LocalDate.MAX.toEpochDay();

    private Scalars() {}

    static Binding of(Shape.Scalar scalar) {
        return switch (scalar) {
            case BOOLEAN -> new Simple<>(Boolean.class, DerReader::readBoolean, DerWriter::writeBoolean);
            case FLOAT -> new RealBinding(true);
            case DOUBLE -> new RealBinding(false);
            case CHAR -> IntegerBinding.CHAR;
            case STRING -> new Simple<>(String.class, DerReader::readString, DerWriter::writeString);
            case OCTETS -> new Simple<>(byte[].class, DerReader::readOctets, DerWriter::writeOctets);
            case INTEGER_SEQUENCE -> new Simple<>(byte[].class, Scalars::readIntegers, Scalars::writeIntegers);
            case BIG_INTEGER -> new Simple<>(BigInteger.class, Scalars::readBigInteger, Scalars::writeBigInteger);
            case DECIMAL -> new Simple<>(BigDecimal.class, Scalars::readDecimal, Scalars::writeDecimal);
            case INSTANT -> new InstantBinding();
            case DATE ->
                new Simple<>(
                        LocalDate.class,
                        in -> LocalDate.ofEpochDay(in.readLong(FIRST_DAY, LAST_DAY)),
                        (out, date) -> out.writeLong(date.toEpochDay()));
            case DURATION -> new Simple<>(Duration.class, Scalars::readDuration, Scalars::writeDuration);
            case UUID -> new Simple<>(UUID.class, Scalars::readUuid, Scalars::writeUuid);
            case OID -> new Simple<>(Oid.class, DerReader::readOid, DerWriter::writeOid);
        };
    }

    private record Simple<T>(Class<T> type, Function<DerReader, T> reader, BiConsumer<DerWriter, T> writer)
            implements Binding {
        @Override
        public Object read(DerReader in) {
            return reader.apply(in);
        }

        @Override
        public void write(Object value, DerWriter out) {
            writer.accept(out, type.cast(value));
        }
    }

    private static byte[] readIntegers(DerReader in) {
        int outer = in.enter(Tags.SEQUENCE);
        byte[] bytes = new byte[in.countRemaining()];
        for (int i = 0; i < bytes.length; i++) {
            bytes[i] = (byte) in.readLong(0, 0xff);
        }
        in.exit(outer);
        return bytes;
    }

    private static void writeIntegers(DerWriter out, byte[] bytes) {
        int sequence = out.begin(Tags.SEQUENCE);
        for (byte next : bytes) {
            out.writeLong(next & 0xff);
        }
        out.end(sequence);
    }

    private static BigInteger readBigInteger(DerReader in) {
        int start = in.position();
        BigInteger value = in.readBigInteger();
        if (isTooLong(value)) {
            throw in.errorAt(start, TOO_LONG);
        }
        return value;
    }

    private static void writeBigInteger(DerWriter out, BigInteger value) {
        if (value.bitLength() < Long.SIZE) {
            out.writeLong(value.longValue());
        } else if (isTooLong(value)) {
            throw new IllegalArgumentException(TOO_LONG);
        } else {
            out.writeBigInteger(value);
        }
    }

    private static boolean isTooLong(BigInteger value) {
        return value.bitLength() >= Byte.SIZE * MAX_INTEGER_OCTETS;
    }

    private static BigDecimal readDecimal(DerReader in) {
        int outer = in.enter(Tags.SEQUENCE);
        BigInteger unscaled = readBigInteger(in);
        int scale = (int) in.readLong(-MAX_SCALE, MAX_SCALE);
        in.exit(outer);
        // The compact form does not keep the BigInteger alive.
        return unscaled.bitLength() < Long.SIZE
                ? BigDecimal.valueOf(unscaled.longValue(), scale)
                : new BigDecimal(unscaled, scale);
    }

    private static void writeDecimal(DerWriter out, BigDecimal value) {
        if (value.scale() < -MAX_SCALE || value.scale() > MAX_SCALE) {
            throw new IllegalArgumentException("The scale is outside " + -MAX_SCALE + " to " + MAX_SCALE);
        }
        int sequence = out.begin(Tags.SEQUENCE);
        writeBigInteger(out, value.unscaledValue());
        out.writeLong(value.scale()).end(sequence);
    }

    private static Duration readDuration(DerReader in) {
        int outer = in.enter(Tags.SEQUENCE);
        Duration value = Duration.ofSeconds(in.readLong(), in.readLong(0, MAX_NANOS));
        in.exit(outer);
        return value;
    }

    private static void writeDuration(DerWriter out, Duration value) {
        int sequence = out.begin(Tags.SEQUENCE);
        out.writeLong(value.getSeconds()).writeLong(value.getNano()).end(sequence);
    }

    private static UUID readUuid(DerReader in) {
        int start = in.position();
        if (in.skipContent(Tags.OCTET_STRING) != UUID_OCTETS) {
            throw in.errorAt(start, "A UUID must have " + UUID_OCTETS + " octets");
        }
        return new UUID(halfAt(in, in.position() - UUID_OCTETS), halfAt(in, in.position() - Long.BYTES));
    }

    private static long halfAt(DerReader in, int at) {
        long half = 0;
        for (int i = 0; i < Long.BYTES; i++) {
            half = (half << 8) | in.byteAt(at + i);
        }
        return half;
    }

    private static void writeUuid(DerWriter out, UUID value) {
        out.writeHeader(Tags.OCTET_STRING, UUID_OCTETS);
        writeHalf(out, value.getMostSignificantBits());
        writeHalf(out, value.getLeastSignificantBits());
    }

    private static void writeHalf(DerWriter out, long half) {
        for (int shift = Long.SIZE - 8; shift >= 0; shift -= 8) {
            out.writeByte((int) (half >> shift));
        }
    }
}
