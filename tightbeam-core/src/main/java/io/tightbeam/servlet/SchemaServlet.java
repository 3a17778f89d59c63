package io.tightbeam.servlet;

import io.tightbeam.crypto.Algorithm;
import io.tightbeam.crypto.Identity;
import io.tightbeam.crypto.Profile;
import io.tightbeam.crypto.Security;
import io.tightbeam.crypto.internal.Certificates;
import io.tightbeam.der.Codec;
import io.tightbeam.der.Oid;
import io.tightbeam.der.internal.Schema;
import io.tightbeam.frame.Frame;
import io.tightbeam.frame.internal.body.MessageType;
import io.tightbeam.servlet.internal.Catalog;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** What the built-in schema servlet says of the others. */
final class SchemaServlet {
    private SchemaServlet() {}

    static Function<Catalog.Query, Catalog> describing(
            List<Servlet> servlets, @Nullable String defaultServlet, Security security) {
        List<Catalog.Entry> entries = servlets.stream()
                .map(servlet -> new Catalog.Entry(
                        servlet.name(),
                        servlet.isIdempotent(),
                        body(servlet.requestType(), servlet.spec.requestType(), security),
                        body(servlet.replyType(), servlet.spec.replyType(), security),
                        Optional.of(new Catalog.Details(servlet.spec.handlers().kinds(), List.of()))))
                .toList();
        String unnamed = defaultServlet == null ? "" : defaultServlet;
        return query -> new Catalog(
                query.servlet()
                        .map(name -> only(entries, name.isEmpty() ? unnamed : name))
                        .orElse(entries),
                unnamed,
                algorithms(security.profile()),
                security.integritySalt().isPresent(),
                keyAgreementChain(security),
                Optional.empty());
    }

    private static List<Catalog.Entry> only(List<Catalog.Entry> entries, String name) {
        return entries.stream().filter(entry -> entry.name().equals(name)).toList();
    }

    private static Catalog.Body body(Class<?> declared, @Nullable MessageType<?> type, Security security) {
        if (type == null || type.isBytes()) {
            return declared == Frame.class || type != null ? new Catalog.AnyFrame() : new Catalog.Nothing();
        }
        Profile bound = type.demands().profile(security);
        return new Catalog.Typed(
                type.name(),
                type.demands(),
                bound == null ? List.of() : algorithms(bound),
                Codec.of(Schema.class).encode(type.schema()));
    }

    private static List<Oid> algorithms(Profile profile) {
        return profile.algorithms().stream().map(Algorithm::oid).toList();
    }

    /** Read for each answer, because the identity may have been reloaded. */
    private static List<byte[]> keyAgreementChain(Security security) {
        return security.identity().map(Identity::keyAgreementChain).orElse(List.of()).stream()
                .map(Certificates::encode)
                .toList();
    }
}
