package io.tightbeam.spring.keys;

import static io.tightbeam.spring.testing.Apps.app;
import static io.tightbeam.spring.testing.Apps.call;
import static io.tightbeam.spring.testing.Apps.refusal;
import static org.assertj.core.api.Assertions.assertThat;

import io.tightbeam.crypto.Profile;
import io.tightbeam.crypto.Security;
import io.tightbeam.crypto.TrustStore;
import io.tightbeam.frame.Frame;
import io.tightbeam.frame.FrameBuilder;
import io.tightbeam.internal.util.Futures;
import io.tightbeam.servlet.ServletInterceptor;
import io.tightbeam.servlet.WorkerRef;
import io.tightbeam.spring.Handler;
import io.tightbeam.spring.TightbeamServlet;
import io.tightbeam.spring.Worker;
import io.tightbeam.spring.autoconfigure.TightbeamSecurityAutoConfiguration;
import io.tightbeam.spring.security.AuthoritiesMapper;
import io.tightbeam.spring.security.CertificateAuthentication;
import io.tightbeam.transport.Client;
import io.tightbeam.transport.GatePolicy;
import io.tightbeam.transport.Verdict;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.boot.autoconfigure.AutoConfigurations;
import org.springframework.boot.test.context.FilteredClassLoader;
import org.springframework.boot.test.context.runner.ApplicationContextRunner;
import org.springframework.context.ApplicationContext;
import org.springframework.security.access.prepost.PreAuthorize;
import org.springframework.security.config.annotation.method.configuration.EnableMethodSecurity;
import org.springframework.security.core.Authentication;
import org.springframework.security.core.authority.AuthorityUtils;
import org.springframework.security.core.context.SecurityContextHolder;
import org.springframework.security.core.parameters.P;
import org.springframework.security.core.userdetails.User;
import org.springframework.security.core.userdetails.UserDetails;
import org.springframework.security.core.userdetails.UserDetailsService;
import org.springframework.security.core.userdetails.UsernameNotFoundException;
import org.springframework.security.provisioning.InMemoryUserDetailsManager;
import reactor.adapter.JdkFlowAdapter;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;

class SpringSecurityTest {
    @TempDir
    static Path directory;

    static KeyFiles keys;

    @BeforeAll
    static void makeKeys() throws IOException {
        keys = new KeyFiles(directory, Profile.DEFAULT);
    }

    @EnableMethodSecurity
    static class Secured {}

    private static String caller() {
        Authentication caller = SecurityContextHolder.getContext().getAuthentication();
        return caller == null
                ? "nobody"
                : caller.getName()
                        + (caller instanceof CertificateAuthentication own && own.isSigner() ? " signed" : "");
    }

    @TightbeamServlet("who")
    static class Who {
        @Handler(nonBlocking = true)
        String who(String text) {
            return text.equals("thread") ? "loop " + Futures.onEventLoop() : caller();
        }
    }

    @TightbeamServlet("vault")
    static class Vault {
        @Handler
        @PreAuthorize("hasRole('TELLER')")
        String open(String text) {
            return caller();
        }
    }

    @TightbeamServlet("notary")
    static class Notary {
        @Handler
        @PreAuthorize("isAuthenticated() and authentication.signer")
        String attest(String text) {
            return caller();
        }
    }

    @Worker("audit")
    static class Audit {
        @Handler
        @PreAuthorize("#text == 'open' or hasRole('TELLER')")
        String audit(@P("text") String text) {
            return caller();
        }
    }

    private static ApplicationContextRunner secured(String... settings) {
        return keys.bank(settings)
                .withUserConfiguration(Secured.class, Who.class, Vault.class, Notary.class, Audit.class)
                .withConfiguration(AutoConfigurations.of(TightbeamSecurityAutoConfiguration.class));
    }

    private static ApplicationContextRunner withTeller(ApplicationContextRunner app, String subject) {
        return app.withBean(
                AuthoritiesMapper.class,
                () -> certificate -> KeyFiles.subject(certificate).equals(subject)
                        ? AuthorityUtils.createAuthorityList("ROLE_TELLER")
                        : List.of());
    }

    /** Sends a frame that {@code signer} signed over ada's connection, as a gateway would. */
    private static String signed(ApplicationContext context, String signer, String servlet) {
        try (Client other =
                keys.client(context, Security.builder().identity(keys.identity(signer)), builder -> builder)) {
            return call(context, servlet, other.frame().message("").sign().build());
        }
    }

    @Test
    void signerComesBeforeThePeerAndLendsItNothing() {
        withTeller(secured(), "CN=bank").run(context -> {
            assertThat(call(context, "who", "")).isEqualTo("ada");
            assertThat(signed(context, "bank", "vault")).isEqualTo("bank signed");
            assertThat(signed(context, "ada", "notary")).isEqualTo("ada signed");
            assertThat(refusal(context, "notary", "")).startsWith("forbidden");
            assertThat(refusal(context, "vault", "")).isEqualTo("forbidden: Access is denied");
        });
        withTeller(secured(), "CN=ada").run(context -> {
            assertThat(call(context, "vault", "")).isEqualTo("ada");
            assertThat(refusal(() -> signed(context, "bank", "vault"))).startsWith("forbidden");
        });
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "server.client-auth=none",
                "server.authenticate-peers=false",
                "server.signer-trust-store=users trust-stores.users.certificates=@ca.pem"
            })
    void unsignedCallIsAnonymousWhereThePeerIsUnknownOrARelay(String setting) {
        withTeller(secured(setting), "CN=ada").run(context -> {
            assertThat(call(context, "who", "")).isEqualTo("anonymousUser");
            assertThat(refusal(context, "vault", "")).startsWith("unauthorized");
            assertThat(refusal(context, "audit", "")).startsWith("unauthorized");
            assertThat(signed(context, "ada", "vault")).isEqualTo("ada signed");
        });
    }

    @Test
    void workerRunsAsEachCallerAndThreadsKeepNothing() {
        List<String> before = new CopyOnWriteArrayList<>();
        withTeller(secured("server.max-threads=1"), "CN=bank")
                .withBean(GatePolicy.class, () -> (frame, call) -> {
                    before.add(caller());
                    return Verdict.accept();
                })
                .run(context -> {
                    assertThat(signed(context, "bank", "audit")).isEqualTo("bank signed");
                    assertThat(refusal(context, "audit", "")).startsWith("forbidden");
                    assertThat(call(context, "audit", "open")).isEqualTo("ada");
                    @SuppressWarnings("unchecked")
                    WorkerRef<String, String> audit = context.getBean("auditRef", WorkerRef.class);
                    assertThat(audit.call("open")).isEqualTo("nobody");
                    assertThat(before).containsExactly("nobody", "nobody", "nobody");
                });
    }

    @Test
    void userDetailsAreFoundByCommonNameOffTheEventLoop() {
        Map<String, UserDetails> users = new ConcurrentHashMap<>();
        UserDetailsService service = name -> {
            assertThat(Futures.onEventLoop()).isFalse();
            return Optional.ofNullable(users.get(name)).orElseThrow(() -> new UsernameNotFoundException(name));
        };
        secured().run(context -> assertThat(call(context, "who", "thread")).isEqualTo("loop true"));
        secured().withBean(UserDetailsService.class, () -> service).run(context -> {
            assertThat(call(context, "who", "")).isEqualTo("ada");
            assertThat(refusal(context, "vault", "")).startsWith("forbidden");
            users.put(
                    "ada", User.withUsername("Ada").password("").roles("TELLER").build());
            assertThat(call(context, "vault", "")).isEqualTo("Ada");
            users.put(
                    "ada",
                    User.withUsername("Ada")
                            .password("")
                            .roles("TELLER")
                            .disabled(true)
                            .build());
            assertThat(refusal(context, "vault", "")).startsWith("unauthorized");
        });
    }

    @Test
    void callersWhoShareASubjectHaveNamesOfTheirOwn() throws Exception {
        keys.writeSvid("shop", "spiffe://example.org/shop", "");
        keys.writeSvid("nameless", "", "");
        keys.writeSvid("pretender", "", "spiffe://example.org/shop");

        secured().run(context -> {
            assertThat(signed(context, "shop", "who")).isEqualTo("spiffe://example.org/shop signed");
            assertThat(signed(context, "nameless", "who"))
                    .isEqualTo(TrustStore.pinOf(keys.identity("nameless").certificate()) + " signed");
            assertThat(signed(context, "pretender", "who"))
                    .isEqualTo("CN=spiffe://example.org/shop,O=SPIRE,C=US signed");
        });
    }

    @ParameterizedTest
    @CsvSource({"false, teller", "true, spiffe://example.org/intern"})
    void userStoredUnderTheCommonNameOfAWorkloadIsFoundUnlessStrict(boolean strict, String name) throws Exception {
        keys.writeSvid("intern", "spiffe://example.org/intern", "teller");

        secured("strict=" + strict, "client.identity.certificate=@intern.pem client.identity.private-key=@intern.key")
                .withBean(
                        UserDetailsService.class,
                        () -> new InMemoryUserDetailsManager(
                                User.withUsername("teller").password("").build()))
                .run(context -> assertThat(call(context, "who", "")).isEqualTo(name));
    }

    @TightbeamServlet("batch")
    static class Batch {
        @Handler
        @PreAuthorize("hasRole('TELLER')")
        Mono<String> book(Flux<KeyFiles.Payment> payments) {
            String caller = caller();
            return payments.count().map(count -> caller + " " + count);
        }
    }

    /** Streams payments that {@code signer} signed over ada's connection, as a gateway would. */
    private static String streamed(ApplicationContext context, String signer, int count) {
        Flux<Frame> frames = Flux.<Frame, Optional<Frame>>generate(Optional::empty, (previous, sink) -> {
                    FrameBuilder next = Frame.builder()
                            .message(KeyFiles.PAYMENT)
                            .forServlet("batch")
                            .sign(keys.identity(signer))
                            .encryptTo(keys.identity("bank").certificate());
                    Frame frame = previous.map(next::previousFrame).orElse(next).build();
                    sink.next(frame);
                    return Optional.of(frame);
                })
                .take(count);
        try (Client relay =
                keys.client(context, Security.builder().identity(keys.identity("ada")), builder -> builder)) {
            return Futures.join(relay.servlet("batch", Frame.class, String.class).stream(
                    JdkFlowAdapter.publisherToFlowPublisher(frames)));
        }
    }

    @Test
    void streamRunsAsItsSignerAndNotAsItsConnection() {
        withTeller(secured(), "CN=bank")
                .withUserConfiguration(Batch.class)
                .run(context -> assertThat(streamed(context, "bank", 3)).isEqualTo("bank signed 3"));
        withTeller(secured(), "CN=ada")
                .withUserConfiguration(Batch.class)
                .run(context ->
                        assertThat(refusal(() -> streamed(context, "bank", 3))).startsWith("forbidden"));
    }

    @Test
    void nothingIsAddedWithoutSpringSecurity() {
        app().withConfiguration(AutoConfigurations.of(TightbeamSecurityAutoConfiguration.class))
                .withClassLoader(new FilteredClassLoader(Authentication.class))
                .run(context -> assertThat(context).doesNotHaveBean(ServletInterceptor.class));
    }
}
