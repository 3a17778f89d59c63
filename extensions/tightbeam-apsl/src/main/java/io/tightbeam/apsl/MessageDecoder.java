package io.tightbeam.apsl;

import io.tightbeam.apsl.internal.model.TypeDef;
import io.tightbeam.apsl.internal.model.Values;
import io.tightbeam.apsl.internal.wire.Instance;
import io.tightbeam.apsl.internal.wire.Reading;
import java.util.List;
import java.util.Optional;

/** Splits a stream into messages, however its bytes are cut up. It is for one thread. */
public final class MessageDecoder {
    private final List<TypeDef.RecordDef> candidates;
    private Bits fed = Bits.EMPTY;
    private int taken;
    private long offset;

    MessageDecoder(List<TypeDef.RecordDef> candidates) {
        this.candidates = candidates;
    }

    /**
     * Adds the next bytes of the stream.
     *
     * @throws IllegalStateException if more than 32 MiB would then wait to be taken by {@link #next()}
     */
    public MessageDecoder feed(byte... bytes) {
        if ((fed.length() - taken) / 8L + bytes.length > 2L * Values.MAX_BYTES) {
            throw new IllegalStateException("More than " + 2 * Values.MAX_BYTES
                    + " bytes would be unread; feed less, and call next() in between");
        }
        fed = Bits.join(List.of(fed.slice(taken, fed.length()), Bits.of(bytes)));
        taken = 0;
        return this;
    }

    /**
     * Returns the next message, or nothing until more is fed. Of several that fit, it is the shortest and then the first.
     *
     * @throws MessageException as soon as no further bytes could make a message
     */
    public Optional<Message> next() {
        if (taken == fed.length()) {
            return Optional.empty();
        }
        Reading reading = Reading.of(candidates, fed, taken);
        if (reading.isRefused()) {
            throw new MessageException(
                    "No message starts at byte " + offset + ". The nearest fails at " + reading.problem());
        }
        Optional<Instance> first = reading.matches().stream().findFirst();
        first.ifPresent(message -> {
            taken += 8 * message.bytes().length;
            offset += message.bytes().length;
        });
        return first.map(Message::new);
    }

    /**
     * Declares the end of the stream, after {@link #next()} has given all that it can.
     *
     * @throws MessageException if bytes are left
     */
    public void finish() {
        if (taken < fed.length()) {
            throw new MessageException("The input ends inside the message that starts at byte " + offset);
        }
    }
}
