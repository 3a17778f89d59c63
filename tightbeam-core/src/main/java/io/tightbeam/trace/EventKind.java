package io.tightbeam.trace;

import java.util.Locale;

/** What an event is. The set is closed, and each ordinal is the number that evidence stores. */
public enum EventKind {
    START(Phase.META),
    END(Phase.META),
    WARN(Phase.META),
    ERROR(Phase.META),
    GATE_ACCEPT(Phase.GATE),
    GATE_REJECT(Phase.GATE),
    REQUEST_RECV(Phase.GATE),
    RESPONSE_SEND(Phase.RESPONSE),
    ASSERT_LABEL(Phase.ASSERTION),
    ASSERT_PAYLOAD(Phase.ASSERTION),
    HANDLER_ENTER(Phase.HANDLER),
    HANDLER_EXIT(Phase.HANDLER),
    CRYPTO_STEP(Phase.CRYPTO),
    COMPRESS_STEP(Phase.COMPRESSION),
    ROUTE_STEP(Phase.ROUTING),
    POLICY_EVAL(Phase.POLICY),
    PROCESS_TRANSITION(Phase.PROCESS),
    PROCESS_HIDDEN(Phase.PROCESS),
    SEED_START(Phase.EXPLORATION),
    SEED_END(Phase.EXPLORATION),
    STATE_EXPAND(Phase.EXPLORATION),
    STATE_PRUNE(Phase.EXPLORATION),
    DIVERGENCE_DETECT(Phase.EXPLORATION),
    REFUSAL_SNAPSHOT(Phase.EXPLORATION),
    ENABLED_SET_SAMPLE(Phase.EXPLORATION);

    /** The part of an execution that a kind belongs to. */
    public enum Phase {
        META,
        GATE,
        HANDLER,
        ASSERTION,
        RESPONSE,
        CRYPTO,
        COMPRESSION,
        ROUTING,
        POLICY,
        PROCESS,
        EXPLORATION
    }

    private final Phase phase;
    private final String label = name().toLowerCase(Locale.ROOT);

    EventKind(Phase phase) {
        this.phase = phase;
    }

    /** Returns the part of an execution that this kind belongs to. */
    public Phase phase() {
        return phase;
    }

    /** Returns the name in lower case, such as {@code gate_accept}. */
    public String label() {
        return label;
    }

    /** Returns whether this is an internal step, recorded only with {@link TraceSettings#withInternalDetail}. */
    public boolean isHidden() {
        return switch (phase) {
            case HANDLER, CRYPTO, COMPRESSION, ROUTING, POLICY -> true;
            default -> this == PROCESS_HIDDEN;
        };
    }

    /** Returns whether events of this kind have a label. Those of the other kinds never do. */
    boolean isLabelled() {
        return phase == Phase.ASSERTION || phase == Phase.PROCESS;
    }
}
