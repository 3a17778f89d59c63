package io.tightbeam.speed.internal.format;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.tightbeam.speed.SetAsideReason;
import io.tightbeam.speed.SpeedMessage;
import java.nio.ByteBuffer;
import java.time.Instant;
import java.util.Arrays;
import java.util.Optional;

/** A message, or an event, whose payload is a byte that counts the topic's, the topic and then the content. */
public record Message(String sender, long sequence, Instant sentAt, Optional<String> topic, byte[] bytes)
        implements SpeedMessage {

    public static byte[] event(String topic, byte[] content) {
        byte[] name = Names.label("topic", topic).getBytes(UTF_8);
        return ByteBuffer.allocate(1 + name.length + content.length)
                .put((byte) name.length)
                .put(name)
                .put(content)
                .array();
    }

    public static Message of(String sender, Envelope envelope) throws Unfit {
        byte[] content = envelope.payload();
        Optional<String> topic = Optional.empty();
        if (envelope.type() == EnvelopeType.EVENT) {
            int start = content.length == 0 ? 1 : 1 + Byte.toUnsignedInt(content[0]);
            String name = start > content.length ? "" : new String(content, 1, start - 1, UTF_8);
            byte[] spelt = name.getBytes(UTF_8);
            // Bytes that are not UTF-8 decode to a stand-in, under which different topics would become one.
            if (!Names.isLabel(name) || !Arrays.equals(spelt, 0, spelt.length, content, 1, start)) {
                throw new Unfit(SetAsideReason.MALFORMED, "it has no topic");
            }
            topic = Optional.of(name);
            content = Arrays.copyOfRange(content, start, content.length);
        }
        return new Message(sender, envelope.sequence(), Instant.ofEpochMilli(envelope.timestamp()), topic, content);
    }

    @Override
    public String toString() {
        return "SpeedMessage[" + sequence + " from " + sender + "]";
    }
}
