package io.tightbeam.spring.internal.credentials;

import io.tightbeam.crypto.KeySource;
import io.tightbeam.crypto.Reloadable;
import java.security.cert.X509Certificate;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Keeps loaded values in step with their files and SSL bundles, and lists them. */
final class Watcher implements AutoCloseable {
    private final Duration interval;
    private final List<Held> held = new CopyOnWriteArrayList<>();
    private final List<Reloadable<?>> polled = new CopyOnWriteArrayList<>();

    Watcher(Duration interval) {
        this.interval = interval;
    }

    /** Calls {@code loader} now, and whenever the files or the bundle change. */
    <T> Reloadable<T> watch(
            String property,
            List<KeySource> files,
            @Nullable Bundle bundle,
            Supplier<T> loader,
            Function<T, List<X509Certificate>> certificates) {
        if (bundle == null) {
            return list(property, poll(files, loader), certificates);
        }
        Reloadable<T> value = Reloadable.onDemand(property, loader);
        bundle.onUpdate(value::reload);
        if (!files.isEmpty()) {
            poll(files, value::reload);
        }
        return list(property, value, certificates);
    }

    /** Lists a value that something else reloads. */
    <T> Reloadable<T> list(String property, Reloadable<T> value, Function<T, List<X509Certificate>> certificates) {
        held.add(new Held(property.substring("tightbeam.".length()), () -> certificates.apply(value.get()), value));
        return value;
    }

    private <T> Reloadable<T> poll(List<KeySource> files, Supplier<T> loader) {
        Reloadable<T> value = Reloadable.watch(files, interval, loader);
        polled.add(value);
        return value;
    }

    List<Held> held() {
        return List.copyOf(held);
    }

    @Override
    public void close() {
        polled.forEach(Reloadable::close);
    }
}
