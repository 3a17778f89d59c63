package io.tightbeam.cli;

import io.tightbeam.command.CliException;
import io.tightbeam.crypto.KeyLoader;
import io.tightbeam.crypto.KeySource;
import io.tightbeam.crypto.Security;
import io.tightbeam.transport.CallException;
import io.tightbeam.transport.Client;
import io.tightbeam.transport.ClientBuilder;
import io.tightbeam.transport.Status;
import io.tightbeam.transport.internal.Addresses;
import io.tightbeam.transport.internal.call.Address;
import io.tightbeam.transport.internal.handshake.Securers;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** The options that say how to reach a server. */
final class ServerOptions {
    @Parameters(index = "0", paramLabel = "HOST:PORT", description = "The server or gateway.")
    String address = "";

    @Option(
            names = "--handshake",
            paramLabel = "H",
            description =
                    "ecies (hpke in dialect rs-0.17), cms, tls or none. Default: the first with --trust, and otherwise none, which beyond loopback must be asked for.")
    @Nullable
    String handshake;

    @Option(
            names = "--server-name",
            paramLabel = "NAME",
            description = "The name that the server's certificate must bear. Default: HOST.")
    @Nullable
    String serverName;

    @Option(
            names = "--deadline",
            paramLabel = "TIME",
            description = "How long everything may take, such as 500ms or 2m. Default: 30s.")
    Duration deadline = Duration.ofSeconds(30);

    @Option(
            names = "--server-key-agreement",
            paramLabel = "PEM",
            description = "The server's key-agreement certificate, for the cms handshake of dialect rs-0.17.")
    @Nullable
    Path serverKeyAgreement;

    @Option(names = "--gateway", description = "HOST:PORT is a gateway. Only dialect rs-0.17 needs to be told.")
    boolean gateway;

    @Mixin
    KeyOptions keys = new KeyOptions();

    ClientBuilder client(Security security) {
        if (security.trustStore().isEmpty() && !Securers.NONE.equals(handshake)) {
            if (handshake != null) {
                throw new CliException("--handshake " + handshake + " must check the server", "give its CA as --trust");
            }
            if (!Addresses.parseAll(address).stream().allMatch(Address::isLocal)) {
                throw new CliException(
                        address + " is not loopback, so the call would cross the network in cleartext",
                        "give --trust, or --handshake none");
            }
        }
        ClientBuilder builder = Client.builder(address)
                .security(security)
                .dialect(keys.dialect)
                .deadline(deadline)
                .gateway(gateway);
        if (serverKeyAgreement != null) {
            builder.serverKeyAgreement(KeyLoader.create().recipient(KeySource.file(serverKeyAgreement)));
        }
        Optional.ofNullable(handshake).ifPresent(builder::handshake);
        Optional.ofNullable(serverName).ifPresent(builder::serverName);
        return builder;
    }

    /** Adds the likeliest cause to the loss of a cleartext connection. */
    RuntimeException explain(CallException failure) {
        boolean cleartext = keys.trust.isEmpty() || Securers.NONE.equals(handshake);
        return cleartext && failure.status() == Status.UNAVAILABLE
                ? new CliException(
                        String.valueOf(failure.getMessage()),
                        "check the address, and give --trust if the server has a certificate")
                : failure;
    }
}
