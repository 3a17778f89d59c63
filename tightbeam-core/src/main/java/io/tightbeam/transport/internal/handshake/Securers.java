package io.tightbeam.transport.internal.handshake;

import io.tightbeam.crypto.CredentialException;
import io.tightbeam.crypto.Security;
import io.tightbeam.transport.ClientAuth;
import io.tightbeam.transport.internal.call.Address;
import io.tightbeam.transport.internal.wire.Link;
import java.util.List;
import java.util.concurrent.Semaphore;
import org.jspecify.annotations.Nullable;

/** Chooses how an end secures its connections, and refuses a choice that cannot work. */
public final class Securers {
    public static final String NONE = "none";

    public static final String TLS = "tls";

    /** Makes the state machine for one connection. */
    @FunctionalInterface
    public interface Protocol {
        Handshaker begin(Link link, Address address);
    }

    private Securers() {}

    /** Returns the name of the handshake in force, given the one configured, if any. */
    public static String choose(
            @Nullable String configured,
            HandshakeDialect dialect,
            HandshakeSettings settings,
            List<Address> addresses,
            boolean runsHandshakes) {
        if (!runsHandshakes) {
            if (configured != null && !configured.equals(NONE)) {
                throw new IllegalArgumentException("Handshake '" + configured + "' cannot run over "
                        + addresses.get(0).scheme()
                        + ", which has a key of its own; leave it out, or set it to 'none'");
            }
            if (configured == null && settings.clientAuth() == ClientAuth.NEED) {
                throw new CredentialException(
                        "The server would demand its clients' certificates, but "
                                + addresses.get(0).scheme()
                                + " cannot check a certificate and would serve whoever holds its key and is allowed",
                        "set client-auth to 'none' if that is meant, or serve over TCP");
            }
            return NONE;
        }
        if (configured != null) {
            return configured;
        }
        Security security = settings.security();
        if (settings.isServer()
                ? security.identity().isPresent()
                : security.trustStore().isPresent()) {
            return dialect.handshakes().get(0);
        }
        if (settings.isServer() && (security.tlsKeys().isPresent() || settings.clientAuth() != ClientAuth.NONE)) {
            throw new CredentialException(
                    "The server is given trust or TLS keys but no identity, so it would serve in cleartext",
                    "give it an identity, or set handshake to 'tls' or 'none'");
        }
        for (Address address : addresses) {
            if (!address.isLocal()) {
                throw new CredentialException(
                        "Address " + address + " is not loopback, so calls would cross the network in cleartext",
                        "configure " + (settings.isServer() ? "an identity" : "a trust store")
                                + ", or set handshake to 'none'");
            }
        }
        return NONE;
    }

    public static Securer create(String handshake, HandshakeDialect dialect, HandshakeSettings settings) {
        if (handshake.equals(NONE)) {
            return Securer.cleartext(settings.limits());
        }
        if (!handshake.equals(TLS) && !dialect.handshakes().contains(handshake)) {
            throw new IllegalArgumentException("Handshake '" + handshake + "' is not one of "
                    + String.join(", ", dialect.handshakes()) + ", " + TLS + " or " + NONE);
        }
        Security security = settings.security();
        if (settings.clientAuth() != ClientAuth.NONE && security.trustStore().isEmpty() && settings.members() == null) {
            throw new CredentialException(
                    "Handshake '" + handshake + "' must check the " + (settings.isServer() ? "client" : "server")
                            + "'s certificate, but there is no trust store",
                    settings.isServer() ? "give the server one, or set client-auth to 'none'" : "give the client one");
        }
        if (settings.isServer()
                && security.identity().isEmpty()
                && !(handshake.equals(TLS) && security.tlsKeys().isPresent())) {
            throw new CredentialException(
                    "Handshake '" + handshake + "' needs the server's key", "give it an identity");
        }
        Semaphore inProgress = new Semaphore(settings.limits().maxHandshakes());
        if (handshake.equals(TLS)) {
            return new TlsSecurer(settings, inProgress);
        }
        Protocol protocol = dialect.handshake(handshake, settings);
        return (link, address, memory, result) ->
                new HandshakeRun(link, settings, inProgress, memory, result).start(protocol.begin(link, address));
    }
}
