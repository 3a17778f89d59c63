package io.tightbeam.semp.internal.net;

import java.util.EnumSet;
import java.util.Locale;
import java.util.Set;

/** Why a connection was given up. The labels appear in logs and metrics, so they never change. */
public enum Fault {
    QUARANTINED,
    TOKEN_INVALID,
    FIRST_FRAME_TIMEOUT,
    FORBIDDEN_MFA,
    PERMISSION_DENIED,
    USER_CODE_ERROR,
    CALL_TIMEOUT,
    TLS_TIMEOUT,
    TLS_VERIFY_FAILED,
    ALPN_MISMATCH,
    CLOSED,
    BUSY,
    PROTOCOL_ERROR,
    PAYLOAD_TOO_LARGE,
    WHITELIST_REJECT,
    INTERNAL_ERROR,
    CONNECT_FAILED,
    TIMEOUT,
    NO_TOKEN,
    BINDING_REFUSED,
    KEY_ROTATED,
    ADMISSION_REFUSED,
    POP_FAILED,
    ENTRY_REFUSED;

    /** What each part can count. The constants are ordered so that those of a TRUST server and a node are ranges. */
    public static final Set<Fault> OF_TRUST = Set.copyOf(EnumSet.range(QUARANTINED, INTERNAL_ERROR));

    public static final Set<Fault> OF_TEMPUS = Set.copyOf(EnumSet.range(TLS_TIMEOUT, ENTRY_REFUSED));
    public static final Set<Fault> OF_GATE = Set.of(WHITELIST_REJECT, QUARANTINED, PERMISSION_DENIED);

    public String label() {
        return name().toLowerCase(Locale.ROOT);
    }

    /** {@code detail} is for our own log, and must hold no key or payload. */
    public Refusal because(String detail) {
        return new Refusal(this, detail, null);
    }

    public Refusal because(String detail, Throwable cause) {
        return new Refusal(this, detail, cause);
    }
}
