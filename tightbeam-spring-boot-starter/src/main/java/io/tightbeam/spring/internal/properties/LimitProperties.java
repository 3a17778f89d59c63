package io.tightbeam.spring.internal.properties;

import io.tightbeam.transport.Limits;
import java.time.Duration;
import org.springframework.util.unit.DataSize;

/** The properties that servers and clients both have, which become their {@link Limits}. */
public interface LimitProperties {
    DataSize maxMessageSize();

    DataSize maxCleartextEnvelope();

    DataSize maxEncryptedEnvelope();

    DataSize maxConnectionMemory();

    Duration keepAlive();

    Duration keepAliveTimeout();

    Duration stallTimeout();

    Duration handshakeTimeout();

    int maxHandshakes();

    default Limits toLimits(Section section) {
        Limits a = Limits.defaults();
        Limits b = section.convert("max-message-size", maxMessageSize(), size -> a.withMaxMessageSize(bytes(size)));
        Limits c = section.convert(
                "max-cleartext-envelope", maxCleartextEnvelope(), size -> b.withMaxCleartextEnvelope(bytes(size)));
        Limits d = section.convert(
                "max-encrypted-envelope", maxEncryptedEnvelope(), size -> c.withMaxEncryptedEnvelope(bytes(size)));
        Limits e =
                section.convert("max-connection-memory", maxConnectionMemory().toBytes(), d::withMaxConnectionMemory);
        Limits f = section.convert("keep-alive", keepAlive(), e::withKeepAlive);
        Limits g = section.convert("keep-alive-timeout", keepAliveTimeout(), f::withKeepAliveTimeout);
        Limits h = section.convert("stall-timeout", stallTimeout(), g::withStallTimeout);
        Limits i = section.convert("handshake-timeout", handshakeTimeout(), h::withHandshakeTimeout);
        return section.convert("max-handshakes", maxHandshakes(), i::withMaxHandshakes);
    }

    private static int bytes(DataSize size) {
        if (size.toBytes() != (int) size.toBytes()) {
            throw new IllegalArgumentException(size.toBytes() + " bytes is out of range; no such limit exceeds 1GB");
        }
        return (int) size.toBytes();
    }
}
