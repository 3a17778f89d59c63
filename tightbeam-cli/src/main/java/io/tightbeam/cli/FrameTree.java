package io.tightbeam.cli;

import static java.nio.charset.StandardCharsets.US_ASCII;

import io.tightbeam.cli.internal.json.Digits;
import io.tightbeam.cli.internal.json.Untyped;
import io.tightbeam.command.Console;
import io.tightbeam.crypto.DigestAlgorithm;
import io.tightbeam.crypto.KeyAlgorithm;
import io.tightbeam.crypto.internal.Certificates;
import io.tightbeam.der.DerReader;
import io.tightbeam.der.Oid;
import io.tightbeam.der.Tags;
import io.tightbeam.frame.Frame;
import io.tightbeam.frame.internal.FrameAccess;
import io.tightbeam.frame.internal.SignerInfo;
import java.security.cert.X509Certificate;
import java.time.Instant;
import java.util.HexFormat;
import java.util.Locale;
import java.util.Optional;

/** Lays out an inspected frame: its fields, its message and its checks. */
final class FrameTree {
    private static final int MAX_NODES = 2000;
    private static final int MAX_TEXT = 1000;
    private static final int MAX_MATRIX_ROWS = 32;
    private static final long YEAR_2000 = 946_684_800_000L;
    private static final long YEAR_2200 = 7_258_118_400_000L;

    private int nodes;

    private FrameTree() {}

    static void print(Inspection found, Console console) {
        Frame frame = found.frame;
        Tree root = new Tree(found.name + ": frame " + frame.version() + ", " + frame.size() + " bytes");
        metadata(frame, root.add("metadata"));
        new FrameTree().message(found, root);
        frame.frameIntegrity().ifPresent(digest -> root.add("frame integrity: " + digest));
        signature(found, root);
        Tree checks = root.add("checks");
        found.checks.forEach(
                check -> checks.add(check.subject() + ": " + check.result().label + " - " + check.detail()));
        root.print(console);
    }

    private static void metadata(Frame frame, Tree node) {
        String id = new String(frame.id(), US_ASCII);
        node.add("id: " + shortened(HexFormat.of().formatHex(frame.id()))
                + (id.matches("[ -~]{1,200}") ? " \"" + id + "\"" : ""));
        boolean isTime = frame.order() >= YEAR_2000 && frame.order() < YEAR_2200;
        node.add("order: " + Long.toUnsignedString(frame.order())
                + (isTime ? " (" + Instant.ofEpochMilli(frame.order()) + ")" : ""));
        if (frame.isCompressed()) {
            node.add("compression: "
                    + frame.compression().map(String::valueOf).orElse("unknown").toLowerCase(Locale.ROOT));
        }
        frame.messageIntegrity().ifPresent(digest -> node.add("message integrity: " + digest));
        frame.priority()
                .ifPresent(priority -> node.add("priority: " + priority.name().toLowerCase(Locale.ROOT)));
        frame.lifetime()
                .ifPresent(seconds -> node.add("lifetime: " + Long.toUnsignedString(seconds) + " s"
                        + (frame.isExpired(Instant.now()) ? ", passed" : "")));
        frame.previousFrame().ifPresent(digest -> node.add("previous frame: " + digest));
        frame.matrix().ifPresent(matrix -> {
            int size = matrix.size();
            Tree rows = node.add("matrix: " + size + " x " + size);
            for (int row = 0; size <= MAX_MATRIX_ROWS && row < size; row++) {
                rows.add(HexFormat.ofDelimiter(" ").formatHex(matrix.cells(), row * size, (row + 1) * size));
            }
        });
    }

    private static void signature(Inspection found, Tree root) {
        SignerInfo info = FrameAccess.get().signature(found.frame);
        if (info == null) {
            return;
        }
        Oid digest = info.digestAlgorithm().oid();
        Tree node = root.add("signature: over "
                + DigestAlgorithm.of(digest).map(String::valueOf).orElse(digest.toString()));
        if (found.provenance == null) {
            return;
        }
        found.provenance.servlet().ifPresent(servlet -> node.add("servlet: " + shortened(servlet)));
        for (X509Certificate certificate : FrameAccess.get().claimedChain(found.provenance)) {
            Tree details = node.add("certificate: " + Certificates.describe(certificate));
            details.add(
                    "issuer: '" + shortened(certificate.getIssuerX500Principal().getName()) + "'");
            details.add("key: "
                    + KeyAlgorithm.of(certificate.getPublicKey())
                            .map(String::valueOf)
                            .orElse(certificate.getPublicKey().getAlgorithm()));
            details.add("valid: " + certificate.getNotBefore().toInstant() + " to "
                    + certificate.getNotAfter().toInstant());
        }
    }

    private void message(Inspection found, Tree root) {
        Frame frame = found.frame;
        if (found.message == null && (frame.isConfidential() || frame.isCompressed())) {
            root.add("message: " + frame.message().length + " bytes, "
                    + (frame.isConfidential() ? "encrypted" : "compressed"));
            return;
        }
        byte[] message = found.message != null ? found.message : frame.message();
        Tree node = root.add("message: " + message.length + " bytes" + (frame.isConfidential() ? ", decrypted" : ""));
        Optional<String> text = Untyped.text(message);
        if (Untyped.isDer(message)) {
            values(new DerReader(message), node);
        } else if (message.length > 0) {
            node.add(text.map(each -> "text " + shortened(each))
                    .orElseGet(() -> "hex " + shortened(HexFormat.of().formatHex(message))));
        }
    }

    private void values(DerReader in, Tree parent) {
        while (in.hasNext()) {
            int tag = in.peekTag();
            if (++nodes > MAX_NODES) {
                parent.add("... " + in.countRemaining() + " more");
                while (in.hasNext()) {
                    in.skip();
                }
            } else if (Untyped.isConstructed(tag)) {
                int outer = in.enter(tag);
                values(in, parent.add(Tags.name(tag)));
                in.exit(outer);
            } else {
                Object value = Untyped.primitive(in);
                String shown = tag == Tags.UTF8_STRING ? "\"" + value + "\"" : Digits.of(value);
                parent.add((Tags.name(tag) + " " + shortened(shown)).strip());
            }
        }
    }

    private static String shortened(String text) {
        return text.length() <= MAX_TEXT
                ? text
                : text.substring(0, MAX_TEXT) + "... (" + text.length() + " characters)";
    }
}
