package io.tightbeam.transport.internal.wire;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.tightbeam.der.DerReader;
import io.tightbeam.der.DerWriter;
import io.tightbeam.der.Tags;
import io.tightbeam.frame.internal.FrameDialect;
import io.tightbeam.internal.util.PeerText;
import io.tightbeam.transport.Status;
import io.tightbeam.transport.internal.call.CallHeader;
import io.tightbeam.transport.internal.call.Outcome;
import java.util.HashMap;
import java.util.Map;

/**
 * The stable wire. Unknown trailing fields are skipped, so both lists can grow.
 *
 * <pre>
 * after a request:  target UTF8String?, hops INTEGER?, [0] timeoutMillis?, [1] SEQUENCE OF { key, value }?,
 *                   [2] caller INTEGER?
 * after a reply:    [0] reason UTF8String?, [1] unprocessed NULL?
 * </pre>
 */
public class StandardWire implements WireDialect {
    private static final int TIMEOUT = Tags.explicit(0);
    private static final int CONTEXT = Tags.explicit(1);
    private static final int CALLER = Tags.explicit(2);
    private static final int REASON = Tags.explicit(0);
    private static final int UNPROCESSED = Tags.explicit(1);

    private static final Status[] STATUSES = Status.values();

    @Override
    public String name() {
        return FrameDialect.STANDARD.name();
    }

    @Override
    public FrameDialect frames() {
        return FrameDialect.STANDARD;
    }

    @Override
    public PeerLimits peerLimits() {
        return PeerLimits.STANDARD;
    }

    @Override
    public void writeHeader(CallHeader header, boolean stream, DerWriter out) {
        if (!header.servlet().isEmpty()) {
            Targets.write(header.servlet(), out);
        }
        if (header.timeoutMillis() > 0) {
            int field = out.begin(TIMEOUT);
            out.writeLong(header.timeoutMillis()).end(field);
        }
        if (!header.context().isEmpty()) {
            writeContext(header.context(), out);
        }
        if (header.caller() != 0) {
            int field = out.begin(CALLER);
            out.writeLong(header.caller()).end(field);
        }
    }

    private static void writeContext(Map<String, String> context, DerWriter out) {
        int field = out.begin(CONTEXT);
        int list = out.begin(Tags.SEQUENCE);
        for (Map.Entry<String, String> entry :
                CallHeader.boundedContext(context).entrySet()) {
            int pair = out.begin(Tags.SEQUENCE);
            out.writeContent(Tags.UTF8_STRING, entry.getKey().getBytes(UTF_8));
            out.writeContent(Tags.UTF8_STRING, entry.getValue().getBytes(UTF_8));
            out.end(pair);
        }
        out.end(list).end(field);
    }

    @Override
    public CallHeader readHeader(DerReader in) {
        if (!in.hasNext()) {
            return CallHeader.NONE;
        }
        String servlet = in.nextIs(Tags.UTF8_STRING) ? Targets.read(in) : "";
        if (in.nextIs(Tags.INTEGER)) {
            in.readLong(0, 255);
        }
        long timeout = 0;
        if (in.nextIs(TIMEOUT)) {
            int field = in.enter(TIMEOUT);
            timeout = in.readLong(1, Long.MAX_VALUE);
            in.exit(field);
        }
        Map<String, String> context = in.nextIs(CONTEXT) ? readContext(in) : Map.of();
        long caller = 0;
        if (in.nextIs(CALLER)) {
            int field = in.enter(CALLER);
            caller = in.readLong(1, Long.MAX_VALUE);
            in.exit(field);
        }
        skipRest(in);
        return new CallHeader(servlet, timeout, context, caller);
    }

    private static Map<String, String> readContext(DerReader in) {
        int field = in.enter(CONTEXT);
        int list = in.enter(Tags.SEQUENCE);
        Map<String, String> context = new HashMap<>();
        for (int entries = 1, chars = 0; in.hasNext(); entries++) {
            int pair = in.enter(Tags.SEQUENCE);
            String key = in.readString();
            String value = in.readString();
            in.exit(pair);
            chars += key.length() + value.length();
            if (entries > CallHeader.MAX_CONTEXT_ENTRIES || chars > CallHeader.MAX_CONTEXT_CHARS) {
                throw in.error("The trace context exceeds " + CallHeader.MAX_CONTEXT_ENTRIES + " entries or "
                        + CallHeader.MAX_CONTEXT_CHARS + " characters");
            }
            if (CallHeader.isLoggable(value)) {
                context.put(key, value);
            }
        }
        in.exit(list);
        in.exit(field);
        return context;
    }

    @Override
    public int statusCode(Outcome outcome) {
        return outcome.status().ordinal();
    }

    @Override
    public void writeOutcome(Outcome outcome, DerWriter out) {
        if (!outcome.reason().isEmpty()) {
            int field = out.begin(REASON);
            out.writeString(PeerText.clean(outcome.reason())).end(field);
        }
        if (outcome.unprocessed()) {
            out.writeHeader(UNPROCESSED, 2).writeNull();
        }
    }

    @Override
    public Outcome readOutcome(int statusCode, DerReader in) {
        String reason = "";
        if (in.nextIs(REASON)) {
            int field = in.enter(REASON);
            reason = PeerText.clean(in.readString());
            in.exit(field);
        }
        boolean unprocessed = in.nextIs(UNPROCESSED);
        skipRest(in);
        // A status from a later release is still a refusal.
        Status status = statusCode > 0 && statusCode < STATUSES.length ? STATUSES[statusCode] : Status.FAILED;
        return status == Status.ACCEPTED ? Outcome.ACCEPTED : new Outcome(status, reason, unprocessed, null);
    }

    private static void skipRest(DerReader in) {
        while (in.hasNext()) {
            in.skip();
        }
    }
}
