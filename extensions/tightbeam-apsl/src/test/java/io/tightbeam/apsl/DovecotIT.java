package io.tightbeam.apsl;

import java.io.IOException;
import java.net.InetSocketAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFileAttributes;
import java.nio.file.attribute.PosixFilePermissions;
import java.nio.file.attribute.UserPrincipal;
import java.util.List;
import java.util.function.Function;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledIfSystemProperty;
import org.junit.jupiter.api.io.TempDir;

@EnabledIfSystemProperty(named = "tightbeam.servers", matches = "true")
class DovecotIT {
    private static final Specification IMAP = Specification.bundled("imap");

    /** For Dovecot 2.3. It reads nothing from /etc/dovecot, and takes any user with the one password. */
    private static final String CONFIGURATION = """
            base_dir = %1$s/run
            state_dir = %1$s/state
            log_path = /dev/stderr
            protocols = imap
            listen = 127.0.0.1
            ssl = no
            disable_plaintext_auth = no
            auth_failure_delay = 0
            mail_fsync = never
            mail_max_userip_connections = 0
            mail_location = maildir:%1$s/mail/%%u
            first_valid_uid = 1
            default_login_user = %3$s
            default_internal_user = %3$s
            default_internal_group = %4$s
            passdb {
              driver = static
              args = password=secret nodelay=y
            }
            userdb {
              driver = static
              args = uid=%3$s gid=%4$s
            }
            service imap-login {
              chroot =
              service_count = 0
              inet_listener imap {
                port = %2$s
              }
            }
            service anvil {
              chroot =
              unix_listener anvil-auth-penalty {
                mode = 0
              }
            }
            """;

    /** The branches that RFC 3501 allows and that this server, so set up, has no cause to take. */
    private static final List<String> UNTAKEABLE = List.of(
            // Over TCP nobody is logged in beforehand, and no client is turned away.
            "Greeting --(anytime)--> Greeting/anytime/2",
            "Greeting/anytime/2 --!Preauthorised--> Authenticated",
            "Greeting --(anytime)--> Greeting/anytime/3",
            "Greeting/anytime/3 --!Bye--> quit",
            // A command in the wrong state may draw BAD or NO. Dovecot always says BAD.
            "NotAuthenticated --?Select--> NotAuthenticated/Select/2",
            "NotAuthenticated/Select/2 --!No--> Acquainted",
            "Authenticated --?Fetch--> Authenticated/Fetch/2",
            "Authenticated/Fetch/2 --!No--> Authenticated",
            // The flags of a mailbox change only by a new keyword, which no command here stores.
            "Updating --(anytime)--> Updating/anytime/5",
            "Updating/anytime/5 --!Flags--> Updating");

    @TempDir
    Path directory;

    @Test
    void planningCoversEveryTransitionThatItCanTake() throws IOException {
        PosixFileAttributes own = Files.readAttributes(directory, PosixFileAttributes.class);
        boolean root = own.owner().getName().equals("root");
        String user = root ? "nobody" : own.owner().getName();
        Files.setPosixFilePermissions(directory, PosixFilePermissions.fromString("rwxr-xr-x"));
        for (int seed = 0; seed < 20; seed++) {
            fillInbox("planning" + seed);
            fillInbox("greedy" + seed);
        }
        UserPrincipal owner =
                directory.getFileSystem().getUserPrincipalLookupService().lookupPrincipalByName(user);
        try (Stream<Path> mail = Files.walk(directory.resolve("mail"))) {
            for (Path file : mail.toList()) {
                Files.setOwner(file, owner);
            }
        }
        InetSocketAddress address = ServerProcess.freeAddress();
        Path configuration = Files.writeString(
                directory.resolve("dovecot.conf"),
                CONFIGURATION.formatted(
                        directory,
                        address.getPort(),
                        user,
                        root ? "nogroup" : own.group().getName()));

        try (ServerProcess server = ServerProcess.start(
                address, Path.of("target/dovecot.log"), "/usr/sbin/dovecot", "-F", "-c", configuration.toString())) {
            Function<String, Tester> as = account -> Tester.of(IMAP, "Server", server.address())
                    .generation(Generation.defaults().set("Login.user", account).set("Login.password", "secret"));

            Campaign.of("dovecot", Strategy.PLANNING, seed -> as.apply("planning" + seed))
                    .assertMissesJust(UNTAKEABLE);
            Campaign.of("dovecot", Strategy.GREEDY, seed -> as.apply("greedy" + seed))
                    .assertNeverTakes(UNTAKEABLE);
        }
    }

    private void fillInbox(String account) throws IOException {
        Path inbox = directory.resolve("mail").resolve(account);
        for (String part : List.of("cur", "new", "tmp")) {
            Files.createDirectories(inbox.resolve(part));
        }
        for (int i = 0; i < 100; i++) {
            Files.writeString(
                    inbox.resolve("new/" + (1_700_000_000 + i) + ".test"),
                    "From: ann@example.org\nSubject: Number " + i + "\n\nHello.\n");
        }
    }
}
