package io.tightbeam.trace;

import static java.util.Objects.requireNonNull;

import io.tightbeam.der.DerException;
import io.tightbeam.der.DerWriter;
import io.tightbeam.urn.Urn;
import io.tightbeam.urn.UrnSpec;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.OptionalLong;

/**
 * A finished trace with the spec it was held to, in a form to keep. Equal executions give equal hashes.
 *
 * <p>It is not signed: compare its {@link #hash()} with one that you trust, or send it in a signed frame.
 *
 * @param specHash identifies what the trace was checked against
 * @param trace whole, and so numbered from 0 without gaps
 * @param seed what drove the execution's choices, if anything did
 */
public record Evidence(Hash specHash, Trace trace, Outcome outcome, OptionalLong seed) {
    /** How the execution ended. Each ordinal is the number stored. */
    public enum Outcome {
        ACCEPT_RESPONSE,
        ACCEPT_NO_RESPONSE,
        REJECT,
        ERROR
    }

    /** Throws {@link IllegalArgumentException} if events have been filtered out of the trace. */
    public Evidence {
        requireNonNull(specHash, "specHash");
        requireNonNull(outcome, "outcome");
        requireNonNull(seed, "seed");
        List<TraceEvent> events = trace.events();
        if (!events.isEmpty() && events.get(events.size() - 1).sequence() != events.size() - 1) {
            throw new IllegalArgumentException("Evidence needs a whole trace, but events are missing from this one");
        }
    }

    /** Creates evidence without a seed. */
    public Evidence(Hash specHash, Trace trace, Outcome outcome) {
        this(specHash, trace, outcome, OptionalLong.empty());
    }

    /**
     * Reads what {@link #encode()} wrote, and nothing else.
     *
     * @throws DerException if the bytes are malformed, contradict themselves, or are of a later version
     */
    public static Evidence decode(byte[] der) {
        return EvidenceFormat.read(der);
    }

    /** Returns the one DER encoding. */
    public byte[] encode() {
        return EvidenceFormat.write(this);
    }

    /** Returns the hash of the encoded events alone. */
    public Hash traceHash() {
        return Hash.digest(EvidenceFormat.writeEvents(new DerWriter(), trace).toByteArray());
    }

    /** Returns the hash of the spec's hash followed by the trace's. It does not cover the id, outcome or seed. */
    public Hash hash() {
        return Hash.digest(ByteBuffer.allocate(2 * Hash.LENGTH)
                .put(specHash.toBytes())
                .put(traceHash().toBytes())
                .array());
    }

    /** Returns {@code urn:tightbeam:instrumentation:trace/} with the trace's id. */
    public Urn urn() {
        return UrnSpec.INSTRUMENTATION.create("trace", Long.toString(trace.id()));
    }
}
