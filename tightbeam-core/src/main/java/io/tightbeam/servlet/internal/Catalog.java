package io.tightbeam.servlet.internal;

import io.tightbeam.der.Extensible;
import io.tightbeam.der.Oid;
import io.tightbeam.der.Tag;
import io.tightbeam.frame.internal.body.Demands;
import java.util.List;
import java.util.Optional;
import java.util.Set;

/**
 * The schema servlet's reply. This record and those in it are a wire format: they grow only by tagged optional
 * components at their ends.
 *
 * @param servlets sorted by name
 * @param defaultServlet the servlet for requests that name none, or empty text
 * @param algorithms the serving end's profile: digest, cipher, signature, curve and KEM
 * @param salted whether its message integrity needs a secret salt
 * @param keyAgreementChain the DER certificates of the key it decrypts with, leaf first; only a claim until validated
 * @param relayed true if a gateway passed the question on, so that the connection's peer is not the serving end
 */
@Extensible
public record Catalog(
        List<Entry> servlets,
        String defaultServlet,
        List<Oid> algorithms,
        boolean salted,
        List<byte[]> keyAgreementChain,
        @Tag(0) Optional<Boolean> relayed) {
    /** The name of the schema servlet. */
    public static final String SERVLET = "tightbeam.schema";

    /**
     * The question.
     *
     * @param servlet the one servlet asked about, with empty text for the default one; absent to ask about all
     */
    @Extensible
    public record Query(@Tag(0) Optional<String> servlet) {}

    /**
     * One servlet.
     *
     * @param details absent if the server, or a gateway on the way, is too old to tell them
     */
    @Extensible
    public record Entry(
            String name,
            boolean idempotent,
            Body request,
            Body reply,
            @Tag(0) Optional<Details> details) {}

    /**
     * How a servlet is called.
     *
     * @param errors its typed errors, each under the name that it has on the wire and with the schema of its own value
     */
    @Extensible
    public record Details(Set<Kind> kinds, List<Typed> errors) {}

    /** A kind of call, in the wire's order. */
    public enum Kind {
        /** One request and one reply. */
        UNARY,
        /** A stream of requests and one reply. */
        CLIENT_STREAM,
        /** Streams both ways. */
        DUPLEX,
        /** A duplex call with exactly one request. */
        SERVER_STREAM
    }

    /** What a servlet takes or gives. */
    public sealed interface Body {}

    /** No frame at all. */
    @Tag(value = 0, implicit = true)
    @Extensible
    public record Nothing() implements Body {}

    /** A frame of any content. */
    @Tag(value = 1, implicit = true)
    @Extensible
    public record AnyFrame() implements Body {}

    /**
     * A message of one type.
     *
     * @param algorithms those of the profile that {@code demands} names, if it names one
     * @param schema an encoded {@link io.tightbeam.der.internal.Schema}, kept apart so that a shape which a reader does
     *     not know spoils only this type
     */
    @Tag(value = 2, implicit = true)
    @Extensible
    public record Typed(String name, Demands demands, List<Oid> algorithms, byte[] schema) implements Body {}
}
