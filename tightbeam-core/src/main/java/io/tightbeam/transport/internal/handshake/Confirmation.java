package io.tightbeam.transport.internal.handshake;

import io.tightbeam.der.DerWriter;
import io.tightbeam.transport.HandshakeException;
import io.tightbeam.transport.HandshakeException.Failure;
import io.tightbeam.transport.internal.wire.ConnectionParameters;
import io.tightbeam.transport.internal.wire.Envelope;
import io.tightbeam.transport.internal.wire.EnvelopeFormat;
import io.tightbeam.transport.internal.wire.RecordLayer;
import io.tightbeam.transport.internal.wire.StandardWire;
import java.util.Arrays;

/**
 * What follows TLS. A TLS 1.3 client finishes before the server has judged its certificate, so it pings first; a refusal
 * is then reported as such, and no call has been sent into it.
 */
record Confirmation(ConnectionParameters parameters, boolean pings) implements Handshaker {
    /** Returns the kind of failure that the JDK's words for a TLS alert stand for. */
    static Failure classify(String tlsFailure, Failure otherwise) {
        if (tlsFailure.contains("certificate_required") || tlsFailure.contains("Empty client certificate")) {
            return Failure.CERTIFICATE_REQUIRED;
        }
        return tlsFailure.contains("certificate") ? Failure.CERTIFICATE_VALIDATION_FAILED : otherwise;
    }

    @Override
    public boolean opens() {
        return true;
    }

    @Override
    public Step start() {
        return pings ? Step.send(ping(false)) : new Step(null, parameters);
    }

    @Override
    public Step receive(byte[] record) {
        if (!Arrays.equals(record, ping(true))) {
            throw new HandshakeException(Failure.INVALID_STATE, "The server did not answer the first ping");
        }
        return new Step(null, parameters);
    }

    private static byte[] ping(boolean ack) {
        EnvelopeFormat.Writer writer = new EnvelopeFormat.Writer(new DerWriter(16));
        writer.write(new Envelope.Ping(ack, 0), new StandardWire());
        return new DerWriter(16)
                .writeContent(RecordLayer.CLEARTEXT, writer.output().toByteArray())
                .toByteArray();
    }
}
