package io.tightbeam.semp.spring.internal;

import io.tightbeam.crypto.Identity;
import io.tightbeam.crypto.TrustStore;
import io.tightbeam.semp.tempus.PeerType;
import io.tightbeam.semp.tempus.TempusIdentity;
import io.tightbeam.semp.tempus.TempusNode;
import io.tightbeam.semp.tempus.TempusNodeBuilder;
import io.tightbeam.semp.tempus.TokenIssuer;
import io.tightbeam.semp.tempus.TokenSource;
import io.tightbeam.servlet.Server;
import io.tightbeam.spring.TightbeamTemplate;
import io.tightbeam.spring.internal.Setup;
import io.tightbeam.spring.internal.SetupException;
import io.tightbeam.spring.internal.credentials.Credentials;
import io.tightbeam.spring.internal.properties.Role;
import io.tightbeam.spring.internal.properties.Section;
import java.util.Optional;
import java.util.function.Supplier;
import org.springframework.beans.factory.BeanFactory;
import org.springframework.util.StringUtils;

/** The one place where properties and beans become a TEMPUS node. */
public final class TempusFactory {
    private static final Section SECTION = new Section("tightbeam.semp.tempus");
    private static final String ADVICE = "See identity-directory, identity and trust-store under " + SECTION.prefix();

    private final TempusProperties properties;
    private final Setup setup;
    private final Optional<Identity> identity;
    private final Optional<Supplier<TrustStore>> trustStore;

    public TempusFactory(TempusProperties properties, Setup setup, Credentials credentials) {
        if (properties.type() == null
                && (!properties.sentinels().isEmpty() || StringUtils.hasText(properties.trustStore()))) {
            throw new SetupException(
                    "TEMPUS is configured, but not what this node is",
                    "Set " + SECTION.prefix() + ".type to edge, bridge or sentinel");
        }
        this.properties = properties;
        this.setup = setup;
        this.identity = properties.type() == null
                ? Optional.empty()
                : SetupException.advising(ADVICE, () -> identity(properties, credentials));
        this.trustStore = credentials.trustStore(SECTION.prefix() + ".trust-store", properties.trustStore());
    }

    private static Optional<Identity> identity(TempusProperties properties, Credentials credentials) {
        Optional<String> directory =
                Optional.ofNullable(properties.identityDirectory()).filter(StringUtils::hasText);
        if (!properties.identity().isSet()) {
            return directory
                    .map(given -> SECTION.directory("identity-directory", given))
                    .map(TempusIdentity::in);
        }
        if (directory.isPresent()) {
            throw new SetupException(
                    SECTION.prefix() + " has both an identity and an identity-directory", "Remove one of the two");
        }
        return Optional.of(IssuerFactory.ed25519(credentials, SECTION.prefix() + ".identity", properties.identity())
                .get());
    }

    Optional<TempusNode> start() {
        PeerType type = properties.type();
        if (type == null) {
            return Optional.empty();
        }
        TokenSource tokens = tokens();
        TempusNodeBuilder builder = Listeners.at(
                SECTION, properties.address(), properties.port(), address -> TempusNode.builder(address, type, tokens));
        identity.ifPresent(builder::identity);
        trustStore.ifPresent(builder::trustStore);
        properties.sentinels().forEach(address -> SECTION.set("sentinels", address, builder::sentinel));
        properties
                .stores()
                .forEach((store, own) ->
                        builder.store(store, SECTION.convert("stores." + store, store, own::toSettings)));
        SECTION.set("advertised-address", properties.advertisedAddress(), builder::advertisedAddress);
        SECTION.set("timeout", properties.timeout(), builder::timeout);
        SECTION.set("clock-skew", properties.clockSkew(), builder::clockSkew);
        SECTION.set("max-connections", properties.maxConnections(), builder::maxConnections);
        if (type == PeerType.BRIDGE && setup.properties().role() == Role.CLUSTER) {
            Servers.running(setup).map(Server::port).filter(port -> port != 0).ifPresent(builder::gateway);
        }
        SECTION.set("gateway-address", properties.gatewayAddress(), builder::gateway);
        try {
            return Optional.of(Listeners.start(SECTION, ADVICE, builder::start));
        } catch (IllegalStateException e) {
            throw e instanceof SetupException
                    ? e
                    : new SetupException(
                            String.valueOf(e.getMessage()), "See the properties under " + SECTION.prefix(), e);
        }
    }

    private TokenSource tokens() {
        BeanFactory beans = setup.beans().factory();
        TokenSource own = beans.getBeanProvider(TokenSource.class).getIfAvailable();
        if (own != null) {
            return own;
        }
        String client = properties.issuerClient();
        if (client != null && !client.isBlank()) {
            return TokenSource.of(beans.getBean(TightbeamTemplate.class).client(client.strip()));
        }
        return beans.getBeanProvider(TokenIssuer.class).getIfAvailable(() -> {
            throw new SetupException(
                    "The TEMPUS node has nowhere to get its tokens",
                    "Set " + SECTION.prefix()
                            + ".issuer-client to the name of a client under tightbeam.clients, or declare a TokenSource bean");
        })::issue;
    }
}
