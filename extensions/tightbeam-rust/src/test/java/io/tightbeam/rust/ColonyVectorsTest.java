package io.tightbeam.rust;

import static io.tightbeam.rust.Recorded.bytes;
import static org.assertj.core.api.Assertions.assertThat;

import io.tightbeam.colony.internal.ColonyDialect;
import io.tightbeam.colony.internal.Command;
import io.tightbeam.colony.internal.CommandReply;
import io.tightbeam.colony.internal.HiveRequest;
import io.tightbeam.colony.internal.WorkRequest;
import io.tightbeam.crypto.Security;
import io.tightbeam.crypto.TrustStore;
import io.tightbeam.der.Codec;
import io.tightbeam.frame.Frame;
import io.tightbeam.frame.FrameOpener;
import io.tightbeam.frame.OpenedFrame;
import io.tightbeam.transport.internal.spi.Dialect;
import java.util.stream.Stream;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.TestFactory;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.EnumSource;
import tools.jackson.databind.JsonNode;

@ParameterizedClass
@EnumSource(Recorded.Source.class)
class ColonyVectorsTest {
    private final Recorded vectors;
    private final ColonyDialect colony = ColonyDialect.of(Dialect.named(Wire.DIALECT));

    ColonyVectorsTest(Recorded.Source source) {
        vectors = source.load("colony");
    }

    private static Class<?> typeOf(String name) {
        boolean reply = name.contains("-reply");
        return switch (name.split("-")[0]) {
            case "register", "update" -> reply ? HiveRequest.Reply.class : HiveRequest.class;
            case "work" -> reply ? WorkRequest.Reply.class : WorkRequest.class;
            default -> reply ? CommandReply.class : Command.class;
        };
    }

    private <T> byte[] readAndWrite(OpenedFrame frame, Class<T> type) {
        return Codec.of(type).encode(type.cast(colony.outgoing(frame.message(type))));
    }

    @TestFactory
    Stream<DynamicTest> everyMessageVerifiesAndIsWrittenAsItWasRead() {
        return vectors.eachMember("messages", named -> {
            JsonNode vector = named.getValue();
            Frame frame = Frame.decode(bytes(vector, "/frame"), Wire.DIALECT);
            String signer = vector.path("signer").asString("hive");
            var trusted = TrustStore.of(Recorded.certificate(vectors.root(), "/certificates/" + signer + "/der"));
            OpenedFrame opened = FrameOpener.builder()
                    .security(Security.builder().trustStore(trusted).build())
                    .atSigningTime()
                    .build()
                    .open(frame);
            Class<?> type = typeOf(named.getKey());

            assertThat(opened.provenance().signer().isPresent()).isEqualTo(vector.has("signer"));
            assertThat(readAndWrite(opened, type)).isEqualTo(bytes(vector, "/message"));
            if (type == HiveRequest.class || type == WorkRequest.class) {
                assertThat(colony.isHiveRequest(frame)).isEqualTo(type == HiveRequest.class);
            }
        });
    }
}
