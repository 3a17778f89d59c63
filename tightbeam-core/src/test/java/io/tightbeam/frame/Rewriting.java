package io.tightbeam.frame;

import io.tightbeam.der.Codec;
import io.tightbeam.frame.internal.FrameDialect;
import io.tightbeam.frame.internal.SignerInfo;
import io.tightbeam.frame.internal.body.MessageType;
import java.nio.ByteBuffer;

/** Encodes frames from parts that no builder would put together. */
final class Rewriting {
    private static final Codec<ByteBuffer> BYTES =
            MessageType.of(ByteBuffer.class).codec();

    private Rewriting() {}

    static Frame marked(Compactness marker, byte[] message) {
        var metadata = new Metadata(marker, null, null, null, null, null, null);
        return FrameFormat.write(
                FrameDialect.STANDARD, Version.V0, new byte[0], 0, metadata, BYTES, ByteBuffer.wrap(message), null);
    }

    /** Encodes the decoded fields of {@code frame} again, with another signature or none. */
    static Frame signed(Frame frame, SignerInfo signature) {
        Frame unsigned = FrameFormat.write(
                frame.dialect,
                frame.version(),
                frame.id(),
                frame.order(),
                frame.metadata,
                BYTES,
                ByteBuffer.wrap(frame.message()),
                frame.integrity);
        return signature == null ? unsigned : FrameFormat.withSignature(unsigned, signature);
    }
}
