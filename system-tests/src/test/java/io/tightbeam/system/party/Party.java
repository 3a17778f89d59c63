package io.tightbeam.system.party;

import io.tightbeam.crypto.Identity;
import io.tightbeam.crypto.KeyLoader;
import io.tightbeam.crypto.KeySource;
import io.tightbeam.crypto.Profile;
import io.tightbeam.crypto.Security;
import io.tightbeam.crypto.TrustStore;
import io.tightbeam.frame.Beamable;
import io.tightbeam.servlet.Server;
import io.tightbeam.servlet.ServerBuilder;
import io.tightbeam.transport.Client;
import io.tightbeam.transport.ClientBuilder;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CountDownLatch;
import java.util.function.Consumer;

/**
 * A user's server and client. The tests compile this package against the release and run it on both builds.
 *
 * <p>A link is written {@code PROFILE/HANDSHAKE}. Its keys are in {@code DIRECTORY/PROFILE}: a CA, {@code server} and
 * {@code client}.
 *
 * <ul>
 *   <li>Without arguments it serves each link in the property {@code party.links}, with the keys in its working
 *       directory, and prints {@code LINK=ADDRESS}.
 *   <li>{@code call DIRECTORY LINK=ADDRESS...} calls such servers and prints each outcome.
 *   <li>{@code call-colony DIRECTORY LINK=ADDRESS...} calls only what a hive with the sample's payments has.
 * </ul>
 */
public final class Party {
    private Party() {}

    @Beamable(nonRepudiable = true, confidential = true)
    record Payment(String from, String to, long cents) {}

    @Beamable(nonRepudiable = true, confidential = true)
    record Receipt(long number, Payment payment, String signedBy) {}

    public static void main(String[] args) throws InterruptedException {
        if (args.length == 0) {
            serve(Path.of(""), List.of(System.getProperty("party.links").split(",")));
            return;
        }
        Path directory = Path.of(args[1]);
        List<String> links = List.of(args).subList(2, args.length);
        switch (args[0]) {
            case "call" -> links.forEach(link -> call(directory, link, Calls::toServer));
            case "call-colony" -> links.forEach(link -> call(directory, link, Calls::toColony));
            default -> throw new IllegalArgumentException(args[0] + " is neither call nor call-colony");
        }
    }

    private static void serve(Path directory, List<String> links) throws InterruptedException {
        for (String link : links) {
            String[] parts = link.split("/");
            ServerBuilder builder =
                    Server.builder("127.0.0.1:0").handshake(parts[1]).security(security(directory, parts[0], "server"));
            Servlets.all().forEach(builder::servlet);
            System.out.println(link + "=127.0.0.1:" + builder.start().port());
        }
        System.out.println("Started " + links.size() + " servers");
        new CountDownLatch(1).await();
    }

    private static void call(Path directory, String link, Consumer<Calls> calls) {
        String[] parts = link.split("[/=]");
        ClientBuilder builder = Client.builder(parts[2])
                .handshake(parts[1])
                .security(security(directory, parts[0], "client"))
                .recipient(identity(directory, parts[0], "server")
                        .keyAgreementChain()
                        .get(0))
                .connectTimeout(Duration.ofMinutes(1))
                .deadline(Duration.ofMinutes(1));
        try (Client multiplexed = builder.build();
                Client serial = builder.multiplexed(false).build()) {
            calls.accept(new Calls(parts[0] + "/" + parts[1], multiplexed, serial));
        }
    }

    private static Security security(Path directory, String profile, String holder) {
        return upgraded(Security.builder())
                .profile(Profile.named(profile))
                .identity(identity(directory, profile, holder))
                .trustStore(TrustStore.builder()
                        .anchors(KeyLoader.create().certificates(file(directory, profile, "ca.pem")))
                        .build())
                .build();
    }

    /** Turns on the builder's switch that the variable {@code PARTY_SWITCH} names. The release has none, so it is found by reflection. */
    private static Security.Builder upgraded(Security.Builder builder) {
        String name = System.getenv().getOrDefault("PARTY_SWITCH", "");
        try {
            return name.isEmpty()
                    ? builder
                    : (Security.Builder) Security.Builder.class
                            .getMethod(name, boolean.class)
                            .invoke(builder, true);
        } catch (ReflectiveOperationException e) {
            throw new IllegalArgumentException(e);
        }
    }

    private static Identity identity(Path directory, String profile, String holder) {
        KeyLoader loader = KeyLoader.create();
        Identity identity =
                loader.identity(file(directory, profile, holder + ".pem"), file(directory, profile, holder + ".key"));
        return identity.algorithm().canDecrypt()
                ? identity
                : loader.addKeyAgreement(
                        identity,
                        file(directory, profile, holder + "-agreement.pem"),
                        file(directory, profile, holder + "-agreement.key"));
    }

    private static KeySource file(Path directory, String profile, String name) {
        return KeySource.file(directory.resolve(profile).resolve(name));
    }
}
