package io.tightbeam.colony.internal;

import io.tightbeam.der.Codec;
import io.tightbeam.der.DerReader;
import io.tightbeam.der.DerWriter;
import io.tightbeam.der.EncodedWith;
import io.tightbeam.der.Tags;
import io.tightbeam.transport.Status;
import io.tightbeam.transport.internal.call.Outcome;
import io.tightbeam.transport.internal.spi.Dialect;
import java.util.Set;

/** A status as the dialect numbers it. */
@EncodedWith(StatusCode.Enumerated.class)
public record StatusCode(int number) {
    public static StatusCode of(Outcome outcome, Dialect dialect) {
        return new StatusCode(dialect.statusCode(outcome));
    }

    public static StatusCode of(Status status, Dialect dialect) {
        return of(Outcome.refused(status, ""), dialect);
    }

    public Status in(Dialect dialect) {
        return dialect.readOutcome(number, new DerReader(new byte[0])).status();
    }

    /** Encodes the number. */
    public static final class Enumerated implements Codec<StatusCode> {
        @Override
        public Set<Integer> tags() {
            return Set.of(Tags.ENUMERATED);
        }

        @Override
        public void write(StatusCode value, DerWriter out) {
            out.writeEnumerated(value.number());
        }

        @Override
        public StatusCode read(DerReader in) {
            return new StatusCode(in.readEnumerated());
        }
    }
}
