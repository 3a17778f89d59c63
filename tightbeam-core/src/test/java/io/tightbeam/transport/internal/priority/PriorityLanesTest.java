package io.tightbeam.transport.internal.priority;

import static org.assertj.core.api.Assertions.assertThat;

import io.tightbeam.frame.Priority;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.Random;
import org.junit.jupiter.api.Test;

class PriorityLanesTest {
    record Item(Priority priority, int arrival) {}

    @Test
    void servesTheMostUrgentAndEveryEighthContestedTurnTheOldest() {
        var random = new Random(3);
        var lanes = new PriorityLanes<Item>();
        var waiting = new ArrayList<Item>();
        int contested = 0;
        for (int step = 0; step < 5000; step++) {
            if (waiting.isEmpty() || random.nextInt(100) < 55) {
                var item = new Item(Priority.values()[random.nextInt(3)], step);
                lanes.add(item.priority(), item);
                waiting.add(item);
                continue;
            }
            boolean mixed = waiting.stream().map(Item::priority).distinct().count() > 1;
            Item due = mixed && ++contested % 8 == 0
                    ? waiting.get(0)
                    : waiting.stream().min(Comparator.comparing(Item::priority)).orElseThrow();
            assertThat(lanes.poll()).isEqualTo(due);
            waiting.remove(due);
        }
    }
}
