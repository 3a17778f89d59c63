package io.tightbeam.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.tightbeam.cli.internal.json.FuzzedJson;
import io.tightbeam.colony.internal.ColonyUrns;
import io.tightbeam.der.DerException;
import io.tightbeam.der.Oid;
import io.tightbeam.frame.Compression;
import io.tightbeam.frame.Frame;
import io.tightbeam.frame.Matrix;
import io.tightbeam.frame.Priority;
import io.tightbeam.testing.fuzz.FuzzTarget;
import io.tightbeam.testing.fuzz.Parser;
import io.tightbeam.trace.EventKind;
import io.tightbeam.trace.Evidence;
import io.tightbeam.trace.Hash;
import io.tightbeam.trace.TraceCollector;
import io.tightbeam.trace.TraceSettings;
import io.tightbeam.transport.internal.Addresses;
import io.tightbeam.transport.internal.call.Address;
import io.tightbeam.urn.Urn;
import io.tightbeam.urn.UrnSpec;
import java.io.IOException;
import java.nio.file.Files;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.OptionalLong;

/** What people type and save: JSON, frame and evidence files, names and keys. */
class InputsFuzzTest extends FuzzTarget {
    @Override
    protected List<Parser> parsers() throws Exception {
        byte[] frame = Frame.builder()
                .id("a")
                .order(1)
                .message("hello")
                .messageIntegrity()
                .matrix(Matrix.ofSize(2))
                .priority(Priority.TOP)
                .lifetimeSeconds(5)
                .build()
                .encode();
        String hex = HexFormat.of().formatHex(frame);
        byte[] dump = ("00000000: " + hex.substring(0, 32) + "  text\n00000010: " + hex.substring(32)).getBytes(UTF_8);
        FuzzedKeys keys = new FuzzedKeys(scratch());
        byte[] signed = Frame.builder()
                .message(Duration.ofSeconds(1))
                .sign(keys.identity())
                .forServlet("pay")
                .compress(Compression.ZLIB)
                .build()
                .encode();
        byte[] encrypted = Frame.builder()
                .message("hello")
                .encryptTo(keys.identity().certificate())
                .build()
                .encode();
        List<Parser> parsers = new ArrayList<>(List.of(
                Parser.of(
                        "evidence",
                        List.of(evidence()),
                        der -> Parser.writesBack(der, Evidence.decode(der)::encode),
                        DerException.class),
                Parser.of(
                        "file to inspect",
                        List.of(frame, hex.getBytes(UTF_8), dump, evidence(), encrypted, signed),
                        this::inspect),
                Parser.ofText(
                        "URN",
                        List.of("URN:Example:a%2fb/c?+r?=q#f", "urn:tightbeam:instrumentation:trace/7"),
                        InputsFuzzTest::urn,
                        IllegalArgumentException.class),
                Parser.ofText(
                        "addresses",
                        List.of("host:7420, [fe80::1%eth0]:1", "inprocess:bank"),
                        text -> Addresses.parseAll(text).forEach(InputsFuzzTest::address),
                        IllegalArgumentException.class),
                Parser.ofText(
                        "hive's URN",
                        List.of(ColonyUrns.hive(Addresses.parse("[::1]:7"))),
                        text -> address(ColonyUrns.addressOfHive(text)),
                        IllegalArgumentException.class),
                Parser.ofText(
                        "servlet's URN",
                        List.of(ColonyUrns.servletAt("pay", Addresses.parse("host:7"))),
                        text -> {
                            assertThat(ColonyUrns.servletOf(text)).matches("[\\w.-]{1,64}");
                            ColonyUrns.tailOf(text);
                        },
                        IllegalArgumentException.class),
                Parser.ofText(
                        "OID",
                        List.of("2.25.329800735698586629295641978511506172918", "1.2.3"),
                        text -> assertThat(Oid.of(text)).hasToString(text),
                        IllegalArgumentException.class)));
        parsers.addAll(FuzzedJson.parsers());
        parsers.addAll(keys.parsers());
        return parsers;
    }

    private static byte[] evidence() {
        TraceCollector collector = TraceCollector.builder()
                .id(7)
                .settings(TraceSettings.detailed().withMaxEvents(3))
                .clock(() -> 5)
                .build();
        collector.event("go");
        collector.tagged("v1").event("pin", "value");
        collector.draft(EventKind.HANDLER_EXIT).since(2).extra(-2).emit();
        collector.event("dropped");
        return new Evidence(Hash.digest(new byte[0]), collector.finish(), Evidence.Outcome.REJECT, OptionalLong.of(-1))
                .encode();
    }

    private void inspect(byte[] content) throws IOException {
        Run run = Run.of("inspect", Files.write(scratch().resolve("inspected"), content));
        assertThat(run.err()).doesNotContain("Unexpected io.", "Unexpected java");
        assertThat(run.out() + run.err()).doesNotContainPattern("[\\p{Cc}&&[^\\r\\n]]");
    }

    private static void urn(String text) {
        assertThat(Parser.must(() -> Urn.unescape(Urn.escape(text)))).isEqualTo(text);
        Urn urn = Urn.parse(text);
        assertThat(Parser.must(() -> Urn.parse(urn.toString()))).isEqualTo(urn).hasToString(urn.toString());
        if (urn.nid().equals("tightbeam")) {
            UrnSpec.INSTRUMENTATION.read(urn);
        }
    }

    private static void address(Address address) {
        assertThat(Parser.must(() -> Addresses.parse(address.toString()))).isEqualTo(address);
    }
}
