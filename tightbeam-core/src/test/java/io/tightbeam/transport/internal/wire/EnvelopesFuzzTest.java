package io.tightbeam.transport.internal.wire;

import static org.assertj.core.api.Assertions.assertThat;

import io.tightbeam.der.DerException;
import io.tightbeam.der.DerReader;
import io.tightbeam.der.DerWriter;
import io.tightbeam.der.internal.Slice;
import io.tightbeam.frame.Frame;
import io.tightbeam.internal.util.MemoryBudget;
import io.tightbeam.testing.RawPeer;
import io.tightbeam.testing.fuzz.FuzzTarget;
import io.tightbeam.testing.fuzz.Parser;
import io.tightbeam.transport.Status;
import io.tightbeam.transport.internal.call.CallHeader;
import io.tightbeam.transport.internal.call.CallKind;
import io.tightbeam.transport.internal.call.Outcome;
import io.tightbeam.transport.internal.spi.Dialect;
import io.tightbeam.transport.internal.wire.Envelope.Cancel;
import io.tightbeam.transport.internal.wire.Envelope.Credit;
import io.tightbeam.transport.internal.wire.Envelope.Data;
import io.tightbeam.transport.internal.wire.Envelope.End;
import io.tightbeam.transport.internal.wire.Envelope.GoAway;
import io.tightbeam.transport.internal.wire.Envelope.Open;
import io.tightbeam.transport.internal.wire.Envelope.Ping;
import io.tightbeam.transport.internal.wire.Envelope.Request;
import io.tightbeam.transport.internal.wire.Envelope.Response;
import java.io.ByteArrayOutputStream;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;

class EnvelopesFuzzTest extends FuzzTarget {
    private static final int LIMIT = 2000;

    @Override
    protected List<Parser> parsers() {
        Slice frame = Slice.of(
                Frame.builder().id("a").order(1).message("hello").build().encode());
        CallHeader header = new CallHeader("payments", 5000, Map.of("traceparent", "00-1-2-01"));
        Outcome busy = Outcome.refused(Status.BUSY, "full");
        List<Envelope> envelopes = List.of(
                new Request(frame, CallHeader.NONE),
                new Request(frame, header),
                new Response(Outcome.ACCEPTED, frame),
                new Response(busy, Slice.EMPTY),
                new Open(1, true, CallKind.UNARY, frame, header),
                new Open(3, false, CallKind.DUPLEX, Slice.EMPTY, header),
                new Data(3, true, Slice.of(new byte[200])),
                new End(1, Outcome.ACCEPTED, frame),
                new End(3, busy, Slice.EMPTY),
                new Credit(3, 96),
                new Cancel(3, Cancel.TIMEOUT),
                new GoAway(3, GoAway.CALM_DOWN),
                new Ping(true, -1));
        ByteArrayOutputStream stream = new ByteArrayOutputStream();
        stream.write(7);
        envelopes.stream().map(RawPeer::record).forEach(stream::writeBytes);
        return List.of(
                Parser.of(
                        "envelope",
                        envelopes.stream().map(EnvelopesFuzzTest::write).toList(),
                        EnvelopesFuzzTest::check,
                        DerException.class),
                Parser.of(
                        "cleartext record",
                        envelopes.stream().map(RawPeer::record).toList(),
                        EnvelopesFuzzTest::open,
                        DerException.class),
                Parser.of("records in pieces", List.of(stream.toByteArray()), EnvelopesFuzzTest::splitBothWays));
    }

    private static byte[] write(Envelope envelope) {
        EnvelopeFormat.Writer writer = new EnvelopeFormat.Writer(new DerWriter());
        writer.write(envelope, Dialect.STANDARD);
        return writer.output().toByteArray();
    }

    private static Envelope read(byte[] bytes) {
        DerReader in = new DerReader(bytes);
        Envelope envelope = EnvelopeFormat.read(in, bytes, Dialect.STANDARD);
        in.expectEnd();
        return envelope;
    }

    private static void check(byte[] bytes) {
        Envelope envelope = read(bytes);
        CallHeader header = envelope instanceof Open open
                ? open.header()
                : envelope instanceof Request request ? request.header() : null;
        Outcome outcome = envelope instanceof End end
                ? end.outcome()
                : envelope instanceof Response response ? response.outcome() : null;
        if (header != null) {
            // A trace context has no order, so the header is compared rather than its bytes.
            Envelope again = Parser.must(() -> read(write(envelope)));
            assertThat(again instanceof Open open ? open.header() : ((Request) again).header())
                    .isEqualTo(header);
            assertThat(header.servlet().chars().noneMatch(Character::isISOControl))
                    .isTrue();
        } else if (outcome != null) {
            assertThat(outcome.reason().chars().noneMatch(Character::isISOControl))
                    .isTrue();
            Parser.settles(envelope, EnvelopesFuzzTest::write, EnvelopesFuzzTest::read);
        } else if (!(envelope instanceof Credit credit && credit.limit() == Long.MAX_VALUE)) {
            Parser.writesBack(bytes, () -> write(envelope));
        }
    }

    private static void open(byte[] record) {
        CleartextRecords records = new CleartextRecords(LIMIT);
        if (RecordSplitter.declaredSize(record, 0, record.length) != record.length) {
            return;
        }
        byte[] envelope = records.open(record, 0, record.length).copy();
        Parser.writesBack(record, () -> {
            ByteArrayOutputStream out = new ByteArrayOutputStream();
            records.seal(envelope, 0, envelope.length, out::write);
            return out.toByteArray();
        });
        check(envelope);
    }

    /** The first byte gives the size of the pieces, which must not change what comes out. */
    private static void splitBothWays(byte[] input) {
        if (input.length > 0) {
            assertThat(split(input, 1 + (input[0] & 0xff))).isEqualTo(split(input, input.length));
        }
    }

    private static List<Object> split(byte[] input, int piece) {
        List<Object> seen = new ArrayList<>();
        RecordSplitter.Receiver receiver = new RecordSplitter.Receiver() {
            @Override
            public int limitFor(int tag) {
                return LIMIT;
            }

            @Override
            public boolean onRecord(byte[] bytes, int offset, int length) {
                return seen.add(ByteBuffer.wrap(Arrays.copyOfRange(bytes, offset, offset + length)));
            }
        };
        MemoryBudget memory = new MemoryBudget(LIMIT, null);
        RecordSplitter splitter = new RecordSplitter(memory);
        try {
            for (int at = 1; at < input.length; at += piece) {
                splitter.split(input, at, Math.min(piece, input.length - at), receiver);
            }
            seen.add(splitter.hasPartial());
        } catch (DerException e) {
            seen.add(e.getMessage());
        }
        splitter.clear();
        assertThat(memory.held()).isZero();
        return seen;
    }
}
