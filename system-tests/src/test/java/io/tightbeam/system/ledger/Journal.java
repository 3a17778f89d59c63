package io.tightbeam.system.ledger;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import org.springframework.beans.factory.annotation.Value;
import org.springframework.stereotype.Component;

/** Writes down every run of a handler, in a file that outlives the process. */
@Component
class Journal {
    private final String hive;

    Journal(@Value("${ledger.hive}") String hive) {
        this.hive = hive;
    }

    /** While the file {@code HIVE.hold} exists, calls wait here, so that a test can be sure some are in flight. */
    Ledger.Answer run(String servlet, String id) throws IOException, InterruptedException {
        write("ran " + id);
        Path hold = Path.of(hive + ".hold");
        if (Files.exists(hold)) {
            write("held " + servlet + " " + id);
        }
        do {
            Thread.sleep(100);
        } while (Files.exists(hold));
        return new Ledger.Answer(id, hive);
    }

    private void write(String line) throws IOException {
        Files.writeString(
                Path.of(hive + ".journal"), line + "\n", StandardOpenOption.CREATE, StandardOpenOption.APPEND);
    }
}
