package io.tightbeam.spring.internal.client;

import io.tightbeam.spring.ClientCustomizer;
import io.tightbeam.spring.internal.PolicyScope;
import io.tightbeam.spring.internal.Setup;
import io.tightbeam.spring.internal.SetupException;
import io.tightbeam.spring.internal.TypedReceptor;
import io.tightbeam.spring.internal.credentials.Credentials;
import io.tightbeam.spring.internal.credentials.End;
import io.tightbeam.spring.internal.properties.ClientProperties;
import io.tightbeam.spring.internal.properties.Keys;
import io.tightbeam.spring.internal.properties.Section;
import io.tightbeam.transport.Client;
import io.tightbeam.transport.ClientBuilder;
import io.tightbeam.transport.FrameInterceptor;
import io.tightbeam.transport.GatePolicy;
import io.tightbeam.transport.RefusalObserver;
import io.tightbeam.transport.RestartPolicy;
import java.util.List;

/** The one place where properties and beans become a {@link ClientBuilder}. */
record ClientFactory(Setup setup) {
    /** Judges the defaults by themselves, so that a bad one is reported under its own name. */
    void checkDefaults() {
        configure(
                Client.builder("inprocess:defaults"),
                new Section("tightbeam.client"),
                setup.properties().client());
    }

    /** Returns the client's address as it stands now: binding leaves a port that is not yet known as a placeholder. */
    String address(String name) {
        String address = properties(name).address();
        if (address == null || address.isBlank()) {
            throw new SetupException(
                    "Client '" + name + "' has no address; the configured clients are "
                            + setup.properties().clients().keySet(),
                    "Set tightbeam.clients." + name + ".address to host:port, or correct the name");
        }
        return address;
    }

    String resolvedAddress(String name) {
        return section(name).convert("address", address(name), setup.environment()::resolveRequiredPlaceholders);
    }

    End keys(String name, Credentials credentials) {
        return credentials.client(section(name), properties(name));
    }

    ClientBuilder builder(String name, String address, End keys) {
        ClientBuilder builder = section(name).convert("address", address, text -> Client.builder(setup.bind(text)));
        builder.name(name).observations(setup.observations()).trace(setup.trace());
        configure(builder, section(name), properties(name));
        builder.security(keys.security());
        section(name).set("recipient", keys.recipient(), builder::recipientChain);
        section(name).set("server-key-agreement", keys.serverKeyAgreement(), builder::serverKeyAgreement);
        section(name).set("shared-key", keys.sharedKey(), builder::sharedKey);
        setup.policies().scoped(GatePolicy.class, PolicyScope.CLIENTS, name).forEach(builder::gate);
        setup.policies().scoped(GatePolicy.class, PolicyScope.REPLIES, name).forEach(builder::replyGate);
        setup.policies()
                .scoped(FrameInterceptor.class, PolicyScope.CLIENTS, name)
                .forEach(builder::frameInterceptor);
        setup.policies()
                .scoped(RefusalObserver.class, PolicyScope.CLIENTS, name)
                .forEach(builder::refusalObserver);
        setup.ordered(ClientCustomizer.class).forEach(customizer -> customizer.customize(name, builder));
        return builder;
    }

    NamedClient build(String name, End keys) {
        String address = resolvedAddress(name);
        List<TypedReceptor> requests = setup.policies().receptors(PolicyScope.CLIENTS, name);
        List<TypedReceptor> replies = setup.policies().receptors(PolicyScope.REPLIES, name);
        Client client = keys.checking(builder(name, address, keys)::build);
        return new NamedClient(address, client, requests, replies, setup.strictNotice());
    }

    private void configure(ClientBuilder builder, Section section, ClientProperties properties) {
        builder.limits(properties.toLimits(section))
                .gateway(properties.gateway())
                .nonBlocking(properties.nonBlocking());
        new Section("tightbeam").set("dialect", setup.properties().dialect(), builder::dialect);
        section.set("dialect", properties.dialect(), builder::dialect);
        section.set("multiplexed", properties.multiplexed(), builder::multiplexed);
        section.set("handshake", properties.handshake(), builder::handshake);
        section.set("server-name", properties.serverName(), builder::serverName);
        if (!properties.verifyServerName()) {
            builder.insecureAnyServerName();
        }
        section.set("deadline", properties.deadline(), builder::deadline);
        section.set("connect-timeout", properties.connectTimeout(), builder::connectTimeout);
        section.set("idle-timeout", properties.idleTimeout(), builder::idleTimeout);
        section.set("max-connections", properties.maxConnections(), builder::maxConnections);
        section.set(
                "restart",
                properties.restart(),
                restart -> builder.restart(restart.toPolicy().orElse(RestartPolicy.never())));
    }

    private ClientProperties properties(String name) {
        return Keys.find(setup.properties().clients(), name)
                .orElse(setup.properties().client());
    }

    private static Section section(String name) {
        return new Section("tightbeam.clients." + name);
    }
}
