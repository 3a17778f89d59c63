package io.tightbeam.apsl.internal.generate;

/** How large the choices of one attempt may be. */
enum Scale {
    /** Anywhere within the bounds, and often on them. */
    FREE,
    /** The same draws, but with numbers near zero: the second try, when a free one grew too large to send. */
    MODEST,
    /** The least that is allowed, for shrinking. */
    MINIMAL
}
