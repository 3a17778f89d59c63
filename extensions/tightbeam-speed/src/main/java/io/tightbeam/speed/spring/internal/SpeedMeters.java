package io.tightbeam.speed.spring.internal;

import io.micrometer.core.instrument.FunctionCounter;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.binder.MeterBinder;
import io.tightbeam.speed.SetAsideReason;
import io.tightbeam.speed.SpeedNode;
import io.tightbeam.speed.SpeedStats;
import java.util.function.ToDoubleFunction;

/** A node's counts. No label holds a peer's text. */
public record SpeedMeters(SpeedNode node) implements MeterBinder {
    @Override
    public void bindTo(MeterRegistry registry) {
        count(registry, "messages", "direction", "sent", SpeedStats::sent);
        count(registry, "messages", "direction", "delivered", SpeedStats::delivered);
        for (SetAsideReason reason : SetAsideReason.values()) {
            count(registry, "aside", "reason", reason.label(), stats -> stats.setAside(reason));
        }
        Gauge.builder("tightbeam.speed.backlog", node.stats(), SpeedStats::backlog)
                .description("Envelopes in the inbox when it was last listed")
                .register(registry);
        Gauge.builder("tightbeam.speed.online", node, own -> own.isOnline() ? 1 : 0)
                .description("1 while the node holds its lease")
                .register(registry);
    }

    private void count(
            MeterRegistry registry, String name, String tag, String value, ToDoubleFunction<SpeedStats> count) {
        FunctionCounter.builder("tightbeam.speed." + name, node.stats(), count)
                .tag(tag, value)
                .description(name.equals("aside") ? "Files moved out of the inbox undelivered" : "Messages and events")
                .register(registry);
    }
}
