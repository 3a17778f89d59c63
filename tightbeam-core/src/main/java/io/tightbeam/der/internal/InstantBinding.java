package io.tightbeam.der.internal;

import io.tightbeam.der.DerException;
import io.tightbeam.der.DerReader;
import io.tightbeam.der.DerWriter;
import io.tightbeam.der.Tags;
import java.time.DateTimeException;
import java.time.Instant;
import java.time.LocalDateTime;
import java.time.ZoneOffset;

/** An instant as a GeneralizedTime (X.690 11.7): {@code YYYYMMDDhhmmss[.f]Z}, the fraction not ending in zero. */
record InstantBinding() implements Binding {
    private static final Instant FIRST = Instant.parse("0000-01-01T00:00:00Z");
    private static final Instant LAST = Instant.parse("9999-12-31T23:59:59.999999999Z");
    private static final int WHOLE_DIGITS = 14;
    private static final int NANO_DIGITS = 9;
    private static final int[] TENS = {1, 10, 100, 1_000, 10_000, 100_000, 1_000_000, 10_000_000, 100_000_000};

    @Override
    public Object read(DerReader in) {
        int length = in.skipContent(Tags.GENERALIZED_TIME);
        int zone = in.position() - 1;
        int at = in.position() - length;
        if (length <= WHOLE_DIGITS || in.byteAt(zone) != 'Z') {
            throw malformed(in, at);
        }
        int nanos = 0;
        int point = at + WHOLE_DIGITS;
        if (point != zone) {
            int places = zone - point - 1;
            if (in.byteAt(point) != '.' || places == 0 || places > NANO_DIGITS || in.byteAt(zone - 1) == '0') {
                throw malformed(in, point);
            }
            nanos = digits(in, point + 1, places) * TENS[NANO_DIGITS - places];
        }
        try {
            return LocalDateTime.of(
                            digits(in, at, 4),
                            digits(in, at + 4, 2),
                            digits(in, at + 6, 2),
                            digits(in, at + 8, 2),
                            digits(in, at + 10, 2),
                            digits(in, at + 12, 2),
                            nanos)
                    .toInstant(ZoneOffset.UTC);
        } catch (DateTimeException quotesTheValue) {
            throw in.errorAt(at, "GeneralizedTime names a date or time that does not exist");
        }
    }

    private static int digits(DerReader in, int at, int count) {
        int value = 0;
        for (int i = at; i < at + count; i++) {
            int digit = in.byteAt(i) - '0';
            if (digit < 0 || digit > 9) {
                throw malformed(in, i);
            }
            value = 10 * value + digit;
        }
        return value;
    }

    private static DerException malformed(DerReader in, int at) {
        return in.errorAt(at, "GeneralizedTime must be YYYYMMDDhhmmss[.f]Z with up to 9 decimals, the last not 0");
    }

    @Override
    public void write(Object value, DerWriter out) {
        Instant instant = (Instant) value;
        if (instant.isBefore(FIRST) || instant.isAfter(LAST)) {
            throw new IllegalArgumentException("An Instant must lie in the years 0000 to 9999");
        }
        LocalDateTime time = LocalDateTime.ofEpochSecond(instant.getEpochSecond(), instant.getNano(), ZoneOffset.UTC);
        int fraction = time.getNano();
        int places = fraction == 0 ? 0 : NANO_DIGITS;
        for (; places > 0 && fraction % 10 == 0; places--) {
            fraction /= 10;
        }
        out.writeHeader(Tags.GENERALIZED_TIME, WHOLE_DIGITS + (places == 0 ? 1 : places + 2));
        writeDigits(time.getYear() * 10_000 + time.getMonthValue() * 100 + time.getDayOfMonth(), 8, out);
        writeDigits(time.getHour() * 10_000 + time.getMinute() * 100 + time.getSecond(), 6, out);
        if (places > 0) {
            writeDigits(fraction, places, out.writeByte('.'));
        }
        out.writeByte('Z');
    }

    private static void writeDigits(int value, int count, DerWriter out) {
        for (int place = count - 1; place >= 0; place--) {
            out.writeByte('0' + value / TENS[place] % 10);
        }
    }
}
