package io.tightbeam.spring.colony;

import static io.tightbeam.spring.colony.Colonies.clusterOf;
import static io.tightbeam.spring.colony.Colonies.registered;
import static io.tightbeam.spring.testing.Apps.call;
import static org.assertj.core.api.Assertions.assertThat;

import io.tightbeam.spring.TightbeamColony;
import java.io.IOException;
import java.nio.file.Path;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ColonyLifecycleTest {
    private static Colonies colonies;

    @BeforeAll
    static void makeKeys(@TempDir Path directory) throws IOException {
        colonies = new Colonies(directory);
    }

    @Test
    void hiveWithoutServletsServesEchoThroughAGatewayWithoutAny() {
        colonies.gateway().run(gateway -> {
            colonies.hive(gateway).run(hive -> {
                String address = registered(hive);
                assertThat(call(gateway, "echo", "hello")).isEqualTo("hello");
                String spawned = clusterOf(gateway).spawn(address, "echo").join();
                assertThat(clusterOf(gateway).list(address).join()).hasSize(2).contains(spawned);
                assertThat(hive.getBean(TightbeamColony.class).cluster()).isEmpty();
            });
            assertThat(clusterOf(gateway).hives()).isEmpty();
        });
    }
}
