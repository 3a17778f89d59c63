package io.tightbeam.semp.trust;

import static org.assertj.core.api.Assertions.assertThat;

import io.tightbeam.crypto.KeyLoader;
import io.tightbeam.crypto.KeySource;
import io.tightbeam.semp.Term;
import io.tightbeam.transport.Status;
import java.io.BufferedReader;
import java.io.IOException;
import java.math.BigInteger;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Both directions against OTP's own {@code ssl} and {@code term_to_binary}. */
class ErlangIT extends TrustFixture {
    @TempDir
    Path keys;

    record Payment(String to, long cents, Optional<String> memo) {}

    @BeforeEach
    void listTheErlangNode() throws IOException {
        CA.write(keys);
        CA.issueTo(keys, "node", "localhost");
        allowlist.set(allowlist
                .get()
                .with(
                        "erlang",
                        KeyLoader.create()
                                .certificates(KeySource.file(keys.resolve("node.pem")))
                                .get(0),
                        Permissions.of("test:*", "ledger:double/1")));
    }

    private Process erlang(String... arguments) throws IOException {
        Process process = new ProcessBuilder(Stream.concat(
                                Stream.of("escript", "src/test/erlang/peer.escript", keys.toString()),
                                Stream.of(arguments))
                        .toList())
                .redirectError(ProcessBuilder.Redirect.INHERIT)
                .start();
        closing(process::destroyForcibly);
        return process;
    }

    @Test
    void anErlangClientCallsOurServer() throws Exception {
        TrustServer server = issuingTo(1, server().functions(new Object() {
            @TrustFunction(module = "ledger", name = "double")
            Payment twice(Payment payment) {
                return new Payment(payment.to(), 2 * payment.cents(), payment.memo());
            }
        }));
        Process client = erlang("client", Integer.toString(server.port()));

        assertThat(client.inputReader().lines())
                .containsExactly(
                        "terms echoed",
                        "record doubled",
                        "cast sent",
                        "denied silently",
                        "forbidden silently",
                        "pid refused",
                        "bad token refused");
        assertThat(client.waitFor()).isZero();
        assertThat(ran).containsExactly(atom("cast_from_erlang"));
        assertThat(server.failures())
                .isEqualTo(Map.of(
                        "permission_denied", 1L, "forbidden_mfa", 1L, "protocol_error", 1L, "token_invalid", 1L));
        assertThat(standing("erlang").suspicion()).isEqualTo(3);
    }

    @Test
    void ourClientCallsAnErlangServer() throws Exception {
        BufferedReader said =
                erlang("server", Allowlist.fingerprint(ALICE.certificate())).inputReader();
        TrustClient client = closing(TrustClient.builder("127.0.0.1:" + said.readLine(), keys(ALICE))
                .serverName("localhost")
                .build());

        assertThat(client.call("lists", "seq", 1, 3)).isEqualTo(Term.of(List.of(1, 2, 3)));
        assertThat(client.call("lists", "sum", List.of(BigInteger.TWO.pow(3000), -1)))
                .isEqualTo(Term.of(BigInteger.TWO.pow(3000).subtract(BigInteger.ONE)));
        assertThat(client.call("maps", "put", atom("memo"), "größe ✓", new Payment("bob", -5, Optional.empty()))
                        .as(Payment.class))
                .isEqualTo(new Payment("bob", -5, Optional.of("größe ✓")));
        assertThat(client.call("math", "sqrt", 2.25)).isEqualTo(Term.of(1.5));
        assertThat(client.call("binary", "copy", "ab", 1 << 20).as(byte[].class))
                .hasSize(2 << 20);
        client.cast("lists", "reverse", List.of(1)).join();
        assertThat(failure(() -> client.call("lists", "nth", 9, List.of())).status())
                .isEqualTo(Status.FAILED);

        assertThat(said.lines().limit(7))
                .containsExactly(
                        "issued call lists:seq",
                        "presented call lists:sum",
                        "presented call maps:put",
                        "presented call math:sqrt",
                        "presented call binary:copy",
                        "presented cast lists:reverse",
                        "presented call lists:nth");
    }
}
