package io.tightbeam.cli;

import io.tightbeam.command.CliException;
import io.tightbeam.der.DerException;
import io.tightbeam.der.Tags;
import io.tightbeam.trace.Evidence;
import io.tightbeam.trace.Trace;
import io.tightbeam.trace.TraceEvent;
import java.util.Locale;

/** Shows an evidence artifact. Its labels and tags are anyone's text. */
final class EvidenceTree {
    private EvidenceTree() {}

    /** Evidence opens with its spec's hash or a tagged version, and a frame with neither. Either may be cut short. */
    static boolean claims(byte[] der) {
        int first = der.length < 2 ? der.length : der[1] >= 0 ? 2 : 2 + (der[1] & 0x7f);
        return first < der.length
                && der[0] == Tags.SEQUENCE
                && (der[first] == Tags.OCTET_STRING || (der[first] & 0xff) == Tags.implicit(0));
    }

    static Tree of(String name, byte[] der) {
        Evidence evidence;
        try {
            evidence = Evidence.decode(der);
        } catch (DerException e) {
            throw new CliException(name + " is neither a frame nor sound evidence: " + e.getMessage());
        }
        Trace trace = evidence.trace();
        Tree tree = new Tree(name + ": evidence, version 1, " + der.length + " bytes, not signed");
        tree.add("trace: " + evidence.urn());
        tree.add(
                "outcome: " + evidence.outcome().name().toLowerCase(Locale.ROOT).replace('_', '-'));
        evidence.seed().ifPresent(seed -> tree.add("seed: " + seed));
        tree.add("spec hash: " + evidence.specHash());
        tree.add("trace hash: " + evidence.traceHash());
        tree.add("evidence hash: " + evidence.hash());
        Tree events =
                tree.add("events: " + trace.events().size() + (trace.overflowed() ? ", and OTHERS WERE LOST" : ""));
        for (TraceEvent event : trace.events()) {
            // The kind goes first, so that a label cannot pass for an event of the runtime.
            events.add(String.format(Locale.ROOT, "%-18s %s", event.kind().label(), event));
        }
        return tree;
    }
}
