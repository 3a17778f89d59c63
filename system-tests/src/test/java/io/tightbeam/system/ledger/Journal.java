package io.tightbeam.system.ledger;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.springframework.beans.factory.annotation.Value;
import org.springframework.stereotype.Component;

/** Writes down every run of a handler, in a file that outlives the process. */
@Component
class Journal {
    private final String hive;
    private final Set<String> holding = ConcurrentHashMap.newKeySet();

    Journal(@Value("${ledger.hive}") String hive) {
        this.hive = hive;
    }

    /**
     * While the file {@code HIVE.hold} exists, one call to each servlet waits here, so that a test can be sure it is in
     * flight. Holding more would turn the balancer away from this hive before the other servlet had a call.
     */
    Ledger.Answer run(String servlet, String id) throws IOException, InterruptedException {
        write("ran " + id);
        Path hold = Path.of(hive + ".hold");
        if (Files.exists(hold) && holding.add(servlet)) {
            write("held " + servlet + " " + id);
            while (Files.exists(hold)) {
                Thread.sleep(20);
            }
            holding.remove(servlet);
        }
        Thread.sleep(100);
        return new Ledger.Answer(id, hive);
    }

    private void write(String line) throws IOException {
        Files.writeString(
                Path.of(hive + ".journal"), line + "\n", StandardOpenOption.CREATE, StandardOpenOption.APPEND);
    }
}
