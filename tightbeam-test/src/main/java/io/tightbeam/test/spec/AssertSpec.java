package io.tightbeam.test.spec;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static java.util.Objects.requireNonNull;

import io.tightbeam.der.DerWriter;
import io.tightbeam.der.Tags;
import io.tightbeam.test.check.TraceCheck;
import io.tightbeam.test.check.Violation;
import io.tightbeam.trace.EventKind;
import io.tightbeam.trace.Hash;
import io.tightbeam.trace.Trace;
import io.tightbeam.trace.TraceEvent;
import io.tightbeam.transport.Status;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * One version of what a trace must hold. Immutable: each method returns a spec that demands more.
 *
 * <pre>{@code
 * AssertSpec ping = AssertSpec.named("ping", "1.0.0")
 *         .mode(Mode.ACCEPT)
 *         .expect("received", once())
 *         .expect("answered", once().withValue("PONG"));
 * }</pre>
 */
public final class AssertSpec implements TraceCheck {
    private static final byte[] DOMAIN = "TBSP".getBytes(US_ASCII);

    /** Whether requests are to be refused. */
    public enum Mode {
        /** None is. */
        ACCEPT,
        /** At least one is. */
        REJECT
    }

    private final String name;
    final SpecVersion version;
    private final Set<String> tags;
    private final List<Clause> clauses;

    private AssertSpec(String name, SpecVersion version, Set<String> tags, List<Clause> clauses) {
        this.name = requireNonNull(name, "name");
        this.version = version;
        this.tags = tags;
        this.clauses = clauses;
    }

    /** Starts a spec at version 1.0.0. */
    public static AssertSpec named(String name) {
        return named(name, "1.0.0");
    }

    /** Starts a spec at a version of three numbers. */
    public static AssertSpec named(String name, String version) {
        return new AssertSpec(name, SpecVersion.parse(version), Set.of(), List.of());
    }

    /** Expects events of this {@linkplain TraceEvent#matches name}. A name may be expected again with another value. */
    public AssertSpec expect(String event, Occurrences times) {
        return with(Clause.named(event, times));
    }

    /** Expects events of this kind. */
    public AssertSpec expect(EventKind kind, Occurrences times) {
        return with(Clause.ofKind(kind, times));
    }

    /** Expects events of these names in this order, with any others between them. */
    public AssertSpec expectInOrder(String first, String... rest) {
        return with(
                Clause.inOrder(Stream.concat(Stream.of(first), Stream.of(rest)).toList()));
    }

    /** Says whether any request is refused. By default either may be. */
    public AssertSpec mode(Mode mode) {
        return with(Clause.mode(mode));
    }

    /** Expects a gate decision, the last of which has this status. */
    public AssertSpec gate(Status status) {
        return with(Clause.gate(status));
    }

    /**
     * Looks only at events that have all of these tags, and is inconclusive if there is none. The mode and the gate still
     * judge the whole trace.
     */
    public AssertSpec tagged(String... required) {
        Set<String> all = new HashSet<>(tags);
        all.addAll(List.of(required));
        return new AssertSpec(name, version, all, clauses);
    }

    /** Makes another check, such as schedulability, part of this spec. The hash covers its {@code description}. */
    public AssertSpec including(String description, TraceCheck check) {
        return with(Clause.including(description, requireNonNull(check, "check")));
    }

    /** Returns the name that all versions of this spec share. */
    public String name() {
        return name;
    }

    /** Returns the version, such as {@code 1.0.0}. */
    public String version() {
        return version.toString();
    }

    /** Returns a hash of the name, the version and every demand. Their order does not count, and nor does the release. */
    public Hash hash() {
        DerWriter out = new DerWriter().writeEncoded(DOMAIN);
        int token = out.begin(Tags.SEQUENCE);
        out.writeLong(version.major())
                .writeLong(version.minor())
                .writeLong(version.patch())
                .writeString(name);
        int set = out.begin(Tags.SET);
        tags.forEach(out::writeString);
        out.endSet(set).writeSet(Tags.SET, clauses.stream().map(Clause::der).toList());
        return Hash.digest(out.end(token).toByteArray());
    }

    @Override
    public List<Violation> check(Trace trace) {
        if (clauses.isEmpty()) {
            throw new IllegalStateException("Spec " + this + " expects nothing; use what its methods return");
        }
        Trace own = trace.filter(event -> event.tags().containsAll(tags));
        String title = this + (tags.isEmpty() ? "" : " " + new TreeSet<>(tags));
        if (!tags.isEmpty() && own.events().isEmpty()) {
            return List.of(Violation.inconclusive(title, "no event has all of these tags"));
        }
        return clauses.stream()
                .flatMap(clause -> clause.judge().check(title, own, trace).stream())
                .toList();
    }

    @Override
    public Set<String> declaredNames() {
        return clauses.stream().flatMap(clause -> clause.declared().stream()).collect(Collectors.toUnmodifiableSet());
    }

    @Override
    public Set<String> usedNames() {
        return clauses.stream().flatMap(clause -> clause.used().stream()).collect(Collectors.toUnmodifiableSet());
    }

    private AssertSpec with(Clause clause) {
        return new AssertSpec(
                name,
                version,
                tags,
                Stream.concat(clauses.stream(), Stream.of(clause)).toList());
    }

    @Override
    public String toString() {
        return name + " " + version;
    }
}
