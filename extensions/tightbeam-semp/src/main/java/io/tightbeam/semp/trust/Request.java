package io.tightbeam.semp.trust;

import io.tightbeam.crypto.internal.Entropy;
import io.tightbeam.semp.Term;
import io.tightbeam.semp.internal.etf.EtfWriter;
import io.tightbeam.semp.internal.net.Fault;
import io.tightbeam.semp.internal.net.Fields;
import io.tightbeam.semp.internal.net.Refusal;
import java.time.Duration;
import java.util.List;
import java.util.Optional;

/**
 * A call or a cast, as it is on the wire.
 *
 * @param timeout how long the caller will wait, if it says
 */
record Request(boolean cast, Mfa mfa, List<Term> arguments, Optional<Duration> timeout) {
    static final String ALPN = "trust/1";
    static final int MAX_FRAME = 8 << 20;
    static final int MAX_ARGUMENTS = 4 << 20;

    /** Before its request, a peer has only a token to send. */
    static final int MAX_TOKEN_FRAME = 4096;

    private static final int ID_LENGTH = 12;

    /** Reads a request, or throws {@link Refusal}. Keys that it does not know are passed over. */
    static Request read(Fields message) {
        boolean cast = message.is("cast");
        if (!cast) {
            message.expect("call");
        }
        message.integer("ver", 1, 1);
        message.bytes("req_id", ID_LENGTH, ID_LENGTH);
        List<Term> arguments = message.list("args");
        int arity = (int) message.integer("a", arguments.size(), Math.min(arguments.size(), Mfa.MAX_ARITY));
        if (message.atom("m").isEmpty() || message.atom("f").isEmpty()) {
            throw Fields.invalid(message.atom("m").isEmpty() ? "m" : "f");
        }
        if (sizeOf(arguments) > MAX_ARGUMENTS) {
            throw Fault.PAYLOAD_TOO_LARGE.because("the arguments take more than " + MAX_ARGUMENTS + " bytes");
        }
        Fields options = message.fields("opts");
        boolean limited =
                options.has("timeout") && !options.get("timeout", Term.class).equals(new Term.Atom("infinity"));
        return new Request(
                cast,
                new Mfa(message.atom("m"), message.atom("f"), arity),
                arguments,
                limited
                        ? Optional.of(Duration.ofMillis(options.integer("timeout", 0, Long.MAX_VALUE)))
                        : Optional.empty());
    }

    static int sizeOf(List<Term> arguments) {
        return EtfWriter.write(new Term.ListOf(arguments)).length;
    }

    byte[] encode() {
        byte[] id = new byte[ID_LENGTH];
        Entropy.RANDOM.nextBytes(id);
        Fields options = timeout.map(wait -> Fields.empty().with("timeout", wait.toMillis()))
                .orElse(Fields.empty());
        return EtfWriter.write(Fields.message(cast ? "cast" : "call")
                .with("ver", 1)
                .with("req_id", id)
                .withAtom("m", mfa.module())
                .withAtom("f", mfa.function())
                .with("a", mfa.arity())
                .with("args", arguments)
                .with("opts", options.term())
                .term());
    }

    @Override
    public String toString() {
        return "Request[" + mfa + "]";
    }
}
