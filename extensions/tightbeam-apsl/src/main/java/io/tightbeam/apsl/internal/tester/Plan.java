package io.tightbeam.apsl.internal.tester;

import static java.util.Objects.requireNonNull;

import io.tightbeam.apsl.internal.actor.Actor;
import io.tightbeam.apsl.internal.generate.Generator;
import io.tightbeam.apsl.internal.model.TypeDef;
import java.net.InetSocketAddress;
import java.time.Duration;
import java.util.Collection;
import java.util.List;
import java.util.Map;

/** Everything that one run is given. */
public record Plan(
        Actor actor,
        Map<String, TypeDef.RecordDef> messages,
        Generator generator,
        InetSocketAddress address,
        Duration timeout,
        Duration quiet,
        boolean invalidMessages) {

    List<TypeDef.RecordDef> defs(Collection<String> names) {
        return names.stream().filter(messages::containsKey).map(messages::get).toList();
    }

    TypeDef.RecordDef def(String name) {
        return requireNonNull(messages.get(name));
    }
}
