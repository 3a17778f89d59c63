package io.tightbeam.sample;

import static org.assertj.core.api.Assertions.assertThat;

import io.tightbeam.crypto.DevCa;
import io.tightbeam.crypto.DigestAlgorithm;
import io.tightbeam.crypto.Profile;
import io.tightbeam.spring.TightbeamTemplate;
import java.io.IOException;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.springframework.boot.SpringApplication;
import org.springframework.context.ConfigurableApplicationContext;

class RustDialectTest {
    @Test
    void propertiesAloneSelectTheDialectItsCmsHandshakeAndTheHybridExchange(@TempDir Path keys) throws IOException {
        DevCa ca = DevCa.create("ca", Profile.DEFAULT)
                .withDigest(DigestAlgorithm.SHA3_256)
                .withAgreementKeys();
        ca.write(keys);
        ca.issueTo(keys, "own", "127.0.0.1");
        String[] arguments = """
                dialect=rs-0.17
                profile=rs-hybrid
                identity.certificate=@own.pem
                identity.private-key=@own.key
                identity.key-agreement.certificate=@own-agreement.pem
                identity.key-agreement.private-key=@own-agreement.key
                trust-stores.dev.certificates=@ca.pem
                server.port=0
                server.handshake=cms
                server.trust-store=dev
                clients.self.address=127.0.0.1:${local.tightbeam.port}
                clients.self.handshake=cms
                clients.self.trust-store=dev
                clients.self.server-key-agreement=@own-agreement.pem
                """.lines()
                .map(line -> "--tightbeam." + line.replace("@", keys.toUri().toString()))
                .toArray(String[]::new);
        try (ConfigurableApplicationContext app = SpringApplication.run(SampleApplication.class, arguments)) {
            assertThat(app.getBean(TightbeamTemplate.class).call("self", "echo", "hello", String.class))
                    .isEqualTo("hello");
        }
    }
}
