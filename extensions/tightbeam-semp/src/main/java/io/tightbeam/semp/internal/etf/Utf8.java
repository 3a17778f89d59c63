package io.tightbeam.semp.internal.etf;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;

/** UTF-8 that refuses what the JDK's usual methods would replace. */
final class Utf8 {
    private Utf8() {}

    static String decode(byte[] bytes) {
        try {
            return UTF_8.newDecoder().decode(ByteBuffer.wrap(bytes)).toString();
        } catch (CharacterCodingException e) {
            throw new IllegalArgumentException("Text is not valid UTF-8");
        }
    }

    static byte[] encode(String text) {
        if (text.codePoints().anyMatch(point -> Character.getType(point) == Character.SURROGATE)) {
            throw new IllegalArgumentException("Text holds half a surrogate pair");
        }
        return text.getBytes(UTF_8);
    }
}
