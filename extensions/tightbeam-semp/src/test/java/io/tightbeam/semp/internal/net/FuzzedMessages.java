package io.tightbeam.semp.internal.net;

import io.tightbeam.semp.internal.etf.EtfReader;
import io.tightbeam.testing.fuzz.Parser;
import java.util.List;
import java.util.function.Consumer;

/** Makes parsers of what takes a connection's decoded messages. */
public final class FuzzedMessages {
    private FuzzedMessages() {}

    /** A term that does not decode never reaches {@code reader}, which may throw nothing but a refusal. */
    public static Parser parser(String name, List<byte[]> seeds, Consumer<Fields> reader) {
        return Parser.of(name, seeds, frame -> reader.accept(decode(frame)), Refusal.class);
    }

    public static Fields decode(byte[] frame) {
        try {
            return Fields.of(EtfReader.read(frame, size -> {}));
        } catch (IllegalArgumentException e) {
            throw Fault.PROTOCOL_ERROR.because("no term");
        }
    }
}
