package io.tightbeam.apsl;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.math.BigInteger;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.Stream;
import java.util.zip.CRC32;
import org.junit.jupiter.api.Test;

class PluginTest extends Specs {
    private static final String CHECKED = """
            extension codec Checksum of Binary
            extension type Multiple(factor) of Byte
            record Body with n is Multiple(factor=7) end
            message M with
              body is Body as DoubleCodec(field=RecordCodec, additional=DoubleCodec(
                field=Checksum, additional=LengthPrefixBinary(length_codec=U8, length_factor=8)))
            end""";

    public static final class Checksum implements CodecPlugin {
        @Override
        public String name() {
            return "Checksum";
        }

        @Override
        public Bits encode(Object value, Map<String, Object> arguments) {
            CRC32 crc = new CRC32();
            crc.update(((Bits) value).toBytes());
            return Bits.join(List.of((Bits) value, Bits.of(BigInteger.valueOf(crc.getValue()), 32)));
        }

        @Override
        public Object decode(BitInput input, Map<String, Object> arguments) {
            Bits all = input.readRemaining();
            Bits body = all.slice(0, Math.max(0, all.length() - 32));
            if (!encode(body, arguments).equals(all)) {
                throw new IllegalArgumentException("the checksum is wrong");
            }
            return body;
        }
    }

    private record Multiple(String name) implements TypePlugin {
        @Override
        public boolean accepts(Object value, Map<String, Object> arguments) {
            return ((BigInteger) value)
                            .mod((BigInteger) arguments.get("factor"))
                            .signum()
                    == 0;
        }

        @Override
        public Object generate(Map<String, Object> arguments, Random random) {
            return ((BigInteger) arguments.get("factor")).intValue() * random.nextInt(50);
        }
    }

    @Test
    void pluginsEncodeDecodeJudgeAndGenerate() {
        Specification specification = amsl(CHECKED, new Checksum(), new Multiple("Multiple"));
        MessageGenerator generator = specification.generator(0);

        assertThat(specification.encode("M", Map.of("body", Map.of("n", 0))).bytes())
                .isEqualTo(hex("05 00 d202ef8d"));
        assertThatThrownBy(specification.decoder().feed(hex("05 07 d202ef8d"))::next)
                .hasMessageContaining("in Checksum, the checksum is wrong");
        assertThatThrownBy(() -> specification.encode("M", Map.of("body", Map.of("n", 8))))
                .hasMessageContaining("expected a value of Multiple");
        assertThat(Stream.generate(() -> ((BigInteger) generator.next("M").get("body.n")).intValue())
                        .limit(50)
                        .distinct())
                .hasSizeGreaterThan(10)
                .allMatch(n -> n % 7 == 0 && n <= 255);
    }

    @Test
    void anExtensionWithoutItsPluginIsRefused() {
        assertThatThrownBy(() -> amsl(CHECKED, new Checksum()))
                .hasMessageEndingWith("m.amsl:2:16: No plug-in supplies Multiple; expected a TypePlugin of that name");
    }
}
