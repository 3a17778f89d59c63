package io.tightbeam.sample;

import io.tightbeam.servlet.Exchange;
import io.tightbeam.spring.Handler;
import io.tightbeam.spring.TightbeamServlet;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.springframework.context.annotation.Condition;
import org.springframework.context.annotation.ConditionContext;
import org.springframework.context.annotation.Conditional;
import org.springframework.core.env.Environment;
import org.springframework.core.type.AnnotatedTypeMetadata;
import org.springframework.util.StringUtils;

/** Numbers each payment and names its verified signer. It cannot start without keys, so it waits to be given some. */
@TightbeamServlet("payments")
@Conditional(PaymentServlet.HasIdentity.class)
class PaymentServlet {
    private final AtomicLong receipts = new AtomicLong();

    @Handler
    Receipt pay(Payment payment, Exchange exchange) {
        String signer =
                exchange.signer().orElseThrow().getSubjectX500Principal().getName();
        return new Receipt(receipts.incrementAndGet(), payment, signer);
    }

    static class HasIdentity implements Condition {
        @Override
        public boolean matches(ConditionContext context, AnnotatedTypeMetadata metadata) {
            Environment environment = context.getEnvironment();
            Predicate<String> isSet = key -> StringUtils.hasText(environment.getProperty("tightbeam.identity." + key));
            // Under TLS a bundle may hold an RSA key, which cannot sign frames.
            boolean tls = "tls".equals(environment.getProperty("tightbeam.server.handshake"));
            return Stream.of("certificate", "private-key", "pkcs11.config").anyMatch(isSet)
                    || (isSet.test("bundle") && !tls);
        }
    }
}
