package io.tightbeam.semp.spring.internal;

import io.tightbeam.servlet.Server;
import io.tightbeam.spring.internal.Setup;
import io.tightbeam.spring.internal.server.ServerLifecycle;
import java.util.Optional;
import org.springframework.beans.factory.BeanFactory;

/** Finds the application's tightbeam server. */
final class Servers {
    private Servers() {}

    static Optional<Server> running(Setup setup) {
        BeanFactory beans = setup.beans().factory();
        return Optional.ofNullable(beans.getBeanProvider(ServerLifecycle.class).getIfAvailable())
                .flatMap(ServerLifecycle::server)
                .or(() ->
                        Optional.ofNullable(beans.getBeanProvider(Server.class).getIfUnique()));
    }
}
