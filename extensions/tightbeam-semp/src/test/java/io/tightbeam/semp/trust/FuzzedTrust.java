package io.tightbeam.semp.trust;

import static org.assertj.core.api.Assertions.assertThat;

import io.tightbeam.semp.Term;
import io.tightbeam.semp.internal.etf.EtfWriter;
import io.tightbeam.semp.internal.net.Fields;
import io.tightbeam.semp.internal.net.FuzzedMessages;
import io.tightbeam.testing.fuzz.Parser;
import java.time.Duration;
import java.util.HexFormat;
import java.util.List;
import java.util.Optional;

/** TRUST's requests and replies, and the rules that operators write. */
public final class FuzzedTrust {
    private FuzzedTrust() {}

    public static List<Parser> parsers() {
        Mfa add = new Mfa("maths", "add", 2);
        List<Term> arguments = List.of(Term.of(1), Term.of("two"));
        List<byte[]> requests = List.of(
                new Request(false, add, arguments, Optional.of(Duration.ofSeconds(5))).encode(),
                new Request(true, add, arguments, Optional.empty()).encode());
        return List.of(
                FuzzedMessages.parser("request", requests, message -> {
                    Request request = Request.read(message);
                    assertThat(Parser.must(() -> Request.read(FuzzedMessages.decode(request.encode()))))
                            .isEqualTo(request);
                }),
                FuzzedMessages.parser(
                        "reply",
                        List.of(EtfWriter.write(Fields.message("result")
                                .with("value", arguments)
                                .term())),
                        message -> assertThat(Attempt.valueOf(message))
                                .isEqualTo(message.term().entries().get(new Term.Atom("value")))),
                Parser.ofText(
                        "permission",
                        List.of("any", "none", "maths:*", "maths:add/2"),
                        rule -> {
                            Permissions permissions = Permissions.of(rule);
                            assertThat(Parser.must(() -> Permissions.of(permissions.toString())))
                                    .isEqualTo(permissions);
                        },
                        IllegalArgumentException.class),
                Parser.ofText(
                        "fingerprint",
                        List.of("sha512 Fingerprint=" + "AB:".repeat(64)),
                        text -> assertThat(Allowlist.empty()
                                        .with("peer", text, Permissions.none())
                                        .entries())
                                .allMatch(entry -> HexFormat.of().parseHex(entry.fingerprint()).length == 64),
                        IllegalArgumentException.class));
    }
}
