package io.tightbeam.spring.internal.client;

import static java.util.Objects.requireNonNull;

import io.tightbeam.spring.internal.Setup;
import io.tightbeam.spring.internal.SetupException;
import io.tightbeam.spring.internal.credentials.Credentials;
import io.tightbeam.spring.internal.credentials.End;
import io.tightbeam.spring.internal.properties.Keys;
import io.tightbeam.transport.Client;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Supplier;
import org.springframework.beans.factory.DisposableBean;

/** The application's clients. They stay open until this bean is destroyed, after all that use them. */
public final class Clients implements DisposableBean {
    public static final String BEAN = "tightbeamClients";

    private final ClientFactory factory;
    private final Set<String> names;
    private final ConcurrentMap<String, NamedClient> built = new ConcurrentHashMap<>();
    private final Map<String, End> keys = new HashMap<>();
    private final List<Runnable> checks = new CopyOnWriteArrayList<>();
    private volatile boolean closed;

    public Clients(Setup setup, Credentials credentials) {
        this.factory = new ClientFactory(setup);
        factory.checkDefaults();
        Set<String> all = new TreeSet<>(ClientRegistrar.clientNames(setup.beans()));
        // One client may be spelt three ways: in an annotation, in a file and in an environment variable.
        setup.properties().clients().keySet().stream()
                .sorted(Comparator.comparingInt(String::length).reversed())
                .forEach(key -> {
                    if (all.stream().noneMatch(name -> Keys.match(key, name))) {
                        all.add(key);
                    }
                });
        all.forEach(factory::address);
        all.forEach(name -> keys.put(name, factory.keys(name, credentials)));
        this.names = Collections.unmodifiableSet(all);
    }

    public Set<String> names() {
        return names;
    }

    /** Returns the named client if it has been built, as all are once the context has started. */
    public Optional<Client> ifBuilt(String name) {
        return Optional.ofNullable(built.get(name)).map(NamedClient::client);
    }

    NamedClient get(String name) {
        NamedClient client = built.get(name);
        return client != null ? client : build(canonical(name));
    }

    /** Builds every client, and again those whose address has changed with a port of this application's. */
    void refresh() {
        for (String name : names) {
            NamedClient client = get(name);
            if (!client.address().equals(factory.resolvedAddress(name))) {
                built.put(name, create(name));
                client.client().close();
            }
        }
        checks.forEach(Runnable::run);
    }

    /** Runs {@code check} once the named client can be built, and reports the keys that it finds lacking. */
    void checkOnStart(String name, Supplier<?> check) {
        End end = requireNonNull(keys.get(canonical(name)));
        checks.add(() -> end.checking(check));
    }

    private NamedClient create(String name) {
        return factory.build(name, requireNonNull(keys.get(name)));
    }

    private String canonical(String name) {
        return names.contains(name)
                ? name
                : names.stream()
                        .filter(known -> Keys.match(known, name))
                        .findFirst()
                        .orElseThrow(() -> new SetupException(
                                "No client is named '" + name + "'; the clients are " + names,
                                "Set tightbeam.clients." + name + ".address, or correct the name"));
    }

    /** Takes no lock, because building creates beans and Spring has locks of its own for that. */
    private NamedClient build(String name) {
        NamedClient existing = built.get(name);
        if (existing != null) {
            return existing;
        }
        NamedClient fresh = create(name);
        NamedClient earlier = built.putIfAbsent(name, fresh);
        if (earlier != null || closed) {
            fresh.client().close();
        }
        return earlier != null ? earlier : fresh;
    }

    @Override
    public void destroy() {
        closed = true;
        built.values().forEach(each -> each.client().close());
    }
}
