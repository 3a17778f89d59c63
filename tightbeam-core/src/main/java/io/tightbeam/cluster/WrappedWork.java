package io.tightbeam.cluster;

import io.tightbeam.colony.internal.ColonyLinks;
import io.tightbeam.colony.internal.ReroutedCall;
import io.tightbeam.colony.internal.StatusCode;
import io.tightbeam.colony.internal.WorkRequest;
import io.tightbeam.crypto.Security;
import io.tightbeam.der.Codec;
import io.tightbeam.der.DerException;
import io.tightbeam.der.DerReader;
import io.tightbeam.der.Tags;
import io.tightbeam.der.internal.Slice;
import io.tightbeam.frame.Frame;
import io.tightbeam.frame.internal.FrameAccess;
import io.tightbeam.internal.util.PeerText;
import io.tightbeam.servlet.internal.ColonyContext;
import io.tightbeam.transport.internal.call.InboundCall;
import io.tightbeam.transport.internal.call.Outcome;
import io.tightbeam.transport.internal.call.ServletNames;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** A ClusterWorkRequest, seen as the call inside it. Its answer goes back as a ClusterWorkResponse. */
final class WrappedWork extends ReroutedCall {
    private static final Codec<WorkRequest> CODEC = Codec.of(WorkRequest.class);
    private static final int WORK = Tags.explicit(2);

    private final Frame wrapper;
    private final ColonyContext context;
    private final ColonyLinks links;

    private WrappedWork(InboundCall call, String servlet, Frame inner, ColonyContext context, ColonyLinks links) {
        super(call, servlet, inner);
        this.wrapper = call.frame();
        this.context = context;
        this.links = links;
    }

    /** Returns the call inside {@code call}, or null if that is no ClusterWorkRequest around a frame. */
    static @Nullable InboundCall unwrap(InboundCall call, ColonyContext context, ColonyLinks links) {
        Frame frame = call.frame();
        Slice message = FrameAccess.get().message(frame);
        if (frame.isCompressed()
                || frame.isConfidential()
                || !message.reader().nextIs(WORK)
                || !call.tryReserve(frame.size())) {
            return null;
        }
        try {
            DerReader in = message.reader();
            WorkRequest.Work work = (WorkRequest.Work) CODEC.read(in);
            in.expectEnd();
            Frame inner =
                    FrameAccess.get().adopt(work.payload(), context.dialect().frames());
            return new WrappedWork(call, ServletNames.fromUrn(work.servletType()), inner, context, links);
        } catch (DerException e) {
            return null;
        }
    }

    @Override
    public void reply(Outcome outcome, @Nullable Frame reply) {
        WorkRequest.Reply response = new WorkRequest.Reply(
                StatusCode.of(outcome, context.dialect()),
                Optional.ofNullable(reply).map(FrameAccess.get()::der),
                Optional.of(PeerText.clean(outcome.reason())).filter(reason -> !reason.isEmpty()),
                outcome.unprocessed() ? Optional.of(true) : Optional.empty());
        super.reply(
                Outcome.ACCEPTED,
                FrameAccess.get()
                        .replyTo(wrapper, context.clock(), Security::none)
                        .message(links.outgoing(WorkRequest.Reply.class, response))
                        .build());
    }
}
