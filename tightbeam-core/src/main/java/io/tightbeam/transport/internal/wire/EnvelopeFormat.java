package io.tightbeam.transport.internal.wire;

import io.tightbeam.der.DerReader;
import io.tightbeam.der.DerWriter;
import io.tightbeam.der.Tags;
import io.tightbeam.der.internal.Slice;
import io.tightbeam.transport.internal.call.CallKind;
import io.tightbeam.transport.internal.wire.Envelope.Cancel;
import io.tightbeam.transport.internal.wire.Envelope.Credit;
import io.tightbeam.transport.internal.wire.Envelope.Data;
import io.tightbeam.transport.internal.wire.Envelope.End;
import io.tightbeam.transport.internal.wire.Envelope.GoAway;
import io.tightbeam.transport.internal.wire.Envelope.Open;
import io.tightbeam.transport.internal.wire.Envelope.Ping;
import io.tightbeam.transport.internal.wire.Envelope.Request;
import io.tightbeam.transport.internal.wire.Envelope.Response;

/** The encoding of envelopes: each is a SEQUENCE under an explicit tag, and multiplexed ones sit under [4] too. */
public final class EnvelopeFormat {
    private static final int REQUEST = 0xa0;
    private static final int RESPONSE = 0xa1;
    private static final int MUX = 0xa4;
    private static final int LAST_HANDSHAKE = 0xac;

    private static final int OPEN = 0xa0;
    private static final int DATA = 0xa1;
    private static final int END = 0xa2;
    private static final int CREDIT = 0xa3;
    private static final int CANCEL = 0xa4;
    private static final int GO_AWAY = 0xa5;
    private static final int PING = 0xa6;

    private static final long MAX_U32 = 0xffff_ffffL;
    private static final CallKind[] KINDS = CallKind.values();

    private EnvelopeFormat() {}

    /** Reads the next envelope of {@code in}, which reads {@code bytes}. */
    public static Envelope read(DerReader in, byte[] bytes, WireDialect dialect) {
        boolean multiplexed = in.nextIs(MUX);
        int mux = multiplexed ? in.enter(MUX) : 0;
        int tag = in.peekTag();
        if (!multiplexed && tag > RESPONSE && tag <= LAST_HANDSHAKE) {
            throw in.error("The peer is using a handshake that this end is not; give both the same one");
        }
        if (tag < REQUEST || tag > (multiplexed ? PING : RESPONSE)) {
            throw in.error("Envelope " + Tags.name(tag) + " is not allowed here");
        }
        int choice = in.enter(tag);
        int fields = in.enter(Tags.SEQUENCE);
        Envelope envelope = multiplexed ? readMux(tag, in, bytes, dialect) : readSingle(tag, in, bytes, dialect);
        in.exit(fields);
        in.exit(choice);
        if (multiplexed) {
            in.exit(mux);
        }
        return envelope;
    }

    private static Envelope readSingle(int tag, DerReader in, byte[] bytes, WireDialect dialect) {
        if (tag == REQUEST) {
            return new Request(readFrame(in, bytes), dialect.readHeader(in));
        }
        int status = in.readEnumerated();
        Slice frame = in.nextIs(Tags.SEQUENCE) ? readFrame(in, bytes) : Slice.EMPTY;
        return new Response(dialect.readOutcome(status, in), frame);
    }

    private static Slice readFrame(DerReader in, byte[] bytes) {
        int from = in.position();
        in.skipContent(Tags.SEQUENCE);
        return new Slice(bytes, from, in.position() - from);
    }

    private static Envelope readMux(int tag, DerReader in, byte[] bytes, WireDialect dialect) {
        if (tag == PING) {
            return new Ping(in.readBoolean(), in.readUnsignedLong());
        }
        long stream = in.readLong(0, MAX_U32);
        return switch (tag) {
            case OPEN -> new Open(stream, in.readBoolean(), readKind(in), payload(in, bytes), dialect.readHeader(in));
            case DATA -> new Data(stream, in.readBoolean(), payload(in, bytes));
            case END -> {
                int status = in.readEnumerated();
                Slice payload = payload(in, bytes);
                yield new End(stream, dialect.readOutcome(status, in), payload);
            }
            case CREDIT -> {
                long limit = in.readUnsignedLong();
                yield new Credit(stream, limit < 0 ? Long.MAX_VALUE : limit);
            }
            case CANCEL -> new Cancel(stream, in.readLong(0, MAX_U32));
            default -> new GoAway(stream, in.readLong(0, MAX_U32));
        };
    }

    private static CallKind readKind(DerReader in) {
        int at = in.position();
        int kind = in.readEnumerated();
        if (kind < 0 || kind >= KINDS.length) {
            throw in.errorAt(at, "Unknown kind of stream");
        }
        return KINDS[kind];
    }

    private static Slice payload(DerReader in, byte[] bytes) {
        return Slice.content(in, Tags.OCTET_STRING, bytes);
    }

    /** Writes envelopes, computing lengths first so that a payload is copied once. Confined to one thread. */
    public static final class Writer {
        private final DerWriter before = new DerWriter(32);
        private final DerWriter after = new DerWriter(128);
        private final DerWriter out;
        private final DerWriter.Sink append;

        public Writer(DerWriter out) {
            this.out = out;
            this.append = out::writeEncoded;
        }

        public DerWriter output() {
            return out;
        }

        public void write(Envelope envelope, WireDialect dialect) {
            before.reset();
            after.reset();
            if (envelope instanceof Open open) {
                before.writeLong(open.stream())
                        .writeBoolean(open.last())
                        .writeEnumerated(open.kind().ordinal());
                dialect.writeHeader(open.header(), open.kind() != CallKind.UNARY, after);
                muxWithPayload(OPEN, open.payload());
            } else if (envelope instanceof End end) {
                before.writeLong(end.stream()).writeEnumerated(dialect.statusCode(end.outcome()));
                dialect.writeOutcome(end.outcome(), after);
                muxWithPayload(END, end.payload());
            } else if (envelope instanceof Data data) {
                before.writeLong(data.stream()).writeBoolean(data.last());
                muxWithPayload(DATA, data.payload());
            } else if (envelope instanceof Request request) {
                dialect.writeHeader(request.header(), false, after);
                choice(REQUEST, request.frame());
            } else if (envelope instanceof Response response) {
                before.writeEnumerated(dialect.statusCode(response.outcome()));
                dialect.writeOutcome(response.outcome(), after);
                choice(RESPONSE, response.frame());
            } else {
                mux(writeControl(envelope), Slice.EMPTY);
            }
        }

        private int writeControl(Envelope envelope) {
            if (envelope instanceof Credit credit) {
                before.writeLong(credit.stream()).writeLong(credit.limit());
                return CREDIT;
            }
            if (envelope instanceof Cancel cancel) {
                before.writeLong(cancel.stream()).writeLong(cancel.code());
                return CANCEL;
            }
            if (envelope instanceof GoAway goAway) {
                before.writeLong(goAway.lastStream()).writeLong(goAway.code());
                return GO_AWAY;
            }
            Ping ping = (Ping) envelope;
            before.writeBoolean(ping.ack()).writeUnsignedLong(ping.opaque());
            return PING;
        }

        private void muxWithPayload(int tag, Slice payload) {
            before.writeHeader(Tags.OCTET_STRING, payload.length());
            mux(tag, payload);
        }

        private void mux(int tag, Slice middle) {
            out.writeHeader(MUX, DerWriter.sizeOf(DerWriter.sizeOf(before.size() + middle.length() + after.size())));
            choice(tag, middle);
        }

        private void choice(int tag, Slice middle) {
            int fields = before.size() + middle.length() + after.size();
            out.writeHeader(tag, DerWriter.sizeOf(fields)).writeHeader(Tags.SEQUENCE, fields);
            before.writeTo(append);
            middle.writeTo(out);
            after.writeTo(append);
        }
    }
}
