package io.tightbeam.crypto;

import java.util.regex.Pattern;

/** A certificate is not trusted. The message says why, and is safe to log although it quotes the certificate. */
public final class TrustException extends RuntimeException {
    private static final Pattern DISGUISES = Pattern.compile("[\\p{C}\\p{Zl}\\p{Zp}]");
    private static final int MAX_LENGTH = 1000;

    /** Creates an exception whose message is {@code problem}, shortened and kept to one line. */
    public TrustException(String problem) {
        super(DISGUISES
                .matcher(problem.length() > MAX_LENGTH ? problem.substring(0, MAX_LENGTH) + "…" : problem)
                .replaceAll(" "));
    }
}
