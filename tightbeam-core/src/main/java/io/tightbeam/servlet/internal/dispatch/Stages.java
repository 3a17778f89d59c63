package io.tightbeam.servlet.internal.dispatch;

import io.tightbeam.servlet.internal.Admission;
import io.tightbeam.servlet.internal.Policies;
import io.tightbeam.servlet.internal.Relay;
import io.tightbeam.servlet.internal.ServerContext;
import io.tightbeam.servlet.internal.ServletSpec;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The stages that each kind of frame passes, in order. Those with nothing to do for a servlet are left out. */
record Stages(List<Stage> unary, List<Stage> streamOpening, List<Stage> streamRequest, List<Stage> streamEnd) {
    /** Returns the stages of a servlet that this server hosts. */
    static Stages hosted(
            ServerContext server,
            ServletSpec<Object, Object> servlet,
            Policies policies,
            @Nullable Admission admission) {
        Stage route = RouteStage.toServlet(servlet.handlers());
        Stage room = new ReplyRoomStage();
        Stage verify = new VerifyStage(server, servlet);
        Stage link = new StreamLinkStage(server.security().isStrict());
        Stage intercept = InterceptStage.of(policies.frameInterceptors(), false);
        Stage open = new OpenStage(server, servlet);
        Stage receptors = servlet.receptors().isEmpty() ? null : new ReceptorStage(servlet.receptors());
        Stage once = new OnceStage(server.replays(), servlet);
        Stage handler = new HandlerStage(servlet, policies.interceptors());
        Stage seal = new SealStage(server, servlet.replyType());
        Stage admit = new AdmissionStage(admission, servlet.ordered());
        Stage quickGates = GateStage.of(policies.quickGates());
        Stage slowGates = GateStage.of(policies.slowGates());
        return new Stages(
                of(quickGates, admit, room, slowGates, route, verify, intercept, open, receptors, once, handler, seal),
                of(quickGates, admit, room, slowGates, route, intercept, handler, seal),
                of(quickGates, slowGates, verify, link, intercept, open, receptors, once),
                of(verify, link, once));
    }

    /** Returns the stages of a call for which this server has no servlet. A gateway relays it; others refuse it. */
    static Stages notHosted(Policies policies, @Nullable Relay relay) {
        List<Stage> stages = of(
                GateStage.of(policies.quickGates()),
                new AdmissionStage(null, false),
                new ReplyRoomStage(),
                GateStage.of(policies.slowGates()),
                relay == null ? RouteStage.toNowhere() : RouteStage.toColony(),
                relay == null ? null : InterceptStage.of(policies.frameInterceptors(), true),
                relay == null ? null : new RelayStage(relay));
        return new Stages(stages, stages, List.of(), List.of());
    }

    private static List<Stage> of(@Nullable Stage... stages) {
        return Stream.of(stages).filter(Objects::nonNull).toList();
    }
}
