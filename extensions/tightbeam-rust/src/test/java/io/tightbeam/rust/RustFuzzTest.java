package io.tightbeam.rust;

import static org.assertj.core.api.Assertions.assertThat;

import io.tightbeam.colony.internal.ColonyDialect;
import io.tightbeam.crypto.Security;
import io.tightbeam.crypto.SharedKey;
import io.tightbeam.der.DerException;
import io.tightbeam.der.DerReader;
import io.tightbeam.der.DerWriter;
import io.tightbeam.der.internal.Slice;
import io.tightbeam.frame.Compression;
import io.tightbeam.frame.Frame;
import io.tightbeam.frame.FrameBuilder;
import io.tightbeam.frame.FrameException;
import io.tightbeam.frame.FrameOpener;
import io.tightbeam.frame.OpenedFrame;
import io.tightbeam.frame.Priority;
import io.tightbeam.rust.internal.FuzzedGateway;
import io.tightbeam.rust.internal.session.FuzzedSession;
import io.tightbeam.testing.fuzz.FuzzTarget;
import io.tightbeam.testing.fuzz.Parser;
import io.tightbeam.transport.Status;
import io.tightbeam.transport.internal.call.CallHeader;
import io.tightbeam.transport.internal.call.CallKind;
import io.tightbeam.transport.internal.call.Outcome;
import io.tightbeam.transport.internal.spi.Dialect;
import io.tightbeam.transport.internal.wire.Envelope;
import io.tightbeam.transport.internal.wire.Envelope.End;
import io.tightbeam.transport.internal.wire.Envelope.Open;
import io.tightbeam.transport.internal.wire.Envelope.Request;
import io.tightbeam.transport.internal.wire.Envelope.Response;
import io.tightbeam.transport.internal.wire.EnvelopeFormat;
import java.security.GeneralSecurityException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

class RustFuzzTest extends FuzzTarget {
    private static final Dialect DIALECT = Dialect.named(Wire.DIALECT);
    private static final SharedKey SHARED = SharedKey.of("fuzz", new byte[32]);
    private static final String TEXT = "pay ".repeat(20);

    @Override
    protected List<Parser> parsers() throws GeneralSecurityException {
        Slice frame = Slice.of(plain().build().encode());
        List<byte[]> envelopes = Stream.of(
                        new Request(frame, CallHeader.NONE),
                        new Response(Outcome.refused(Status.UNAVAILABLE, ""), Slice.EMPTY),
                        new Open(1, false, CallKind.DUPLEX, frame, new CallHeader("payments", 0, Map.of())),
                        new End(1, Outcome.ACCEPTED, frame))
                .map(RustFuzzTest::write)
                .toList();
        List<Parser> parsers = new ArrayList<>(List.of(
                frames(),
                Parser.of(
                        "envelope",
                        envelopes,
                        bytes -> Parser.settles(read(bytes), RustFuzzTest::write, RustFuzzTest::read),
                        DerException.class)));
        parsers.addAll(FuzzedSession.parsers(envelopes.get(0)));
        parsers.add(FuzzedGateway.parser(DIALECT, plain().build()));
        return parsers;
    }

    private static FrameBuilder plain() {
        return Frame.builder().dialect(Wire.DIALECT).id("a").order(1).message(TEXT);
    }

    private static Parser frames() {
        Security keys = Wire.security("server")
                .trustStore(Wire.trusting("client"))
                .sharedKey(SHARED)
                .build();
        FrameOpener opener =
                FrameOpener.builder().security(keys).maxMessageSize(1 << 20).build();
        List<byte[]> seeds = Stream.of(
                        plain().messageIntegrity().frameIntegrity().priority(Priority.TOP),
                        plain().compress(Compression.ZSTD).encryptWith(SHARED),
                        plain().encryptTo(Wire.agreement("server")).messageIntegrity(),
                        plain().sign(Wire.identity("client")))
                .map(builder -> builder.build().encode())
                .toList();
        return Parser.of(
                "frame",
                seeds,
                der -> {
                    Frame frame = Frame.decode(der, Wire.DIALECT);
                    Parser.must(() -> ColonyDialect.of(DIALECT).isHiveRequest(frame));
                    try {
                        OpenedFrame opened = opener.open(frame);
                        if (frame.isConfidential() && !frame.isCompressed()
                                || opened.provenance().signer().isPresent()) {
                            assertThat(opened.message(String.class))
                                    .as("the one message that was sealed")
                                    .isEqualTo(TEXT);
                        }
                    } catch (DerException e) {
                        throw new AssertionError("Opening threw a DerException", e);
                    }
                },
                DerException.class,
                FrameException.class);
    }

    private static byte[] write(Envelope envelope) {
        EnvelopeFormat.Writer writer = new EnvelopeFormat.Writer(new DerWriter());
        writer.write(envelope, DIALECT);
        return writer.output().toByteArray();
    }

    private static Envelope read(byte[] bytes) {
        return EnvelopeFormat.read(new DerReader(bytes), bytes, DIALECT);
    }
}
