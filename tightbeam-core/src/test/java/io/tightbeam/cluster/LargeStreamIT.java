package io.tightbeam.cluster;

import static org.assertj.core.api.Assertions.assertThat;

import io.tightbeam.crypto.DevCa;
import io.tightbeam.crypto.Profile;
import java.io.BufferedReader;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.condition.EnabledIfSystemProperty;
import org.junit.jupiter.api.io.TempDir;

@EnabledIfSystemProperty(named = "tightbeam.full", matches = "true", disabledReason = "Needs -Pfull")
class LargeStreamIT {
    @TempDir
    Path keys;

    private final List<Process> processes = new ArrayList<>();

    @AfterEach
    void stop() {
        processes.forEach(Process::destroyForcibly);
    }

    private String run(String... args) throws IOException {
        List<String> command = new ArrayList<>(List.of(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "-Xmx128m",
                "-XX:MaxDirectMemorySize=64m",
                "-XX:+ExitOnOutOfMemoryError",
                "-cp",
                System.getProperty("java.class.path"),
                LargeStreamNode.class.getName()));
        command.addAll(List.of(args));
        Process process = new ProcessBuilder(command).redirectErrorStream(true).start();
        processes.add(process);
        BufferedReader out = process.inputReader();
        StringBuilder log = new StringBuilder();
        for (String line = out.readLine(); line != null; line = out.readLine()) {
            if (line.startsWith("=")) {
                return line.substring(1);
            }
            log.append(line).append('\n');
        }
        throw new AssertionError("The " + args[0] + " ended:\n" + log);
    }

    @Test
    @Timeout(value = 540, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
    void aGibibyteCrossesAGatewayToASlowConsumerInSmallHeapsWhileOtherCallsContinue() throws Exception {
        DevCa.create("colony", Profile.DEFAULT).write(keys);
        String gateway = run("gateway", keys.toString());
        run("hive", keys.toString(), gateway);

        String[] result = run("client", keys.toString(), gateway).split(" ");

        assertThat(Long.parseLong(result[0])).isEqualTo(1L << 30);
        assertThat(result[1]).as("checksum").isEqualTo(result[2]);
        assertThat(Long.parseLong(result[3]))
                .as("bytes sent between two other calls")
                .isLessThan(128 << 20);
        assertThat(processes).allMatch(Process::isAlive);
    }
}
