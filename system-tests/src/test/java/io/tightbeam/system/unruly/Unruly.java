package io.tightbeam.system.unruly;

import io.tightbeam.frame.Beamable;
import io.tightbeam.spring.Handler;
import io.tightbeam.spring.TightbeamServlet;
import java.util.List;
import java.util.concurrent.CountDownLatch;

/** Ordinary servlets, each of which some caller abuses. */
public final class Unruly {
    private Unruly() {}

    public record Words(List<String> all) {}

    @Beamable(nonRepudiable = true, confidential = true)
    public record Order(int count) {}

    @TightbeamServlet(value = "words", idempotent = true)
    static class Counter {
        @Handler
        int count(Words words) {
            return words.all().size();
        }
    }

    @TightbeamServlet("share")
    static class Sharer {
        @Handler
        Order share(Order order) {
            return new Order(100 / order.count());
        }
    }

    @TightbeamServlet("bulk")
    static class Bulk {
        @Handler
        byte[] make(int size) {
            return new byte[size];
        }
    }

    @TightbeamServlet("slow")
    static class Slow {
        @Handler
        int dawdle(int millis) throws InterruptedException {
            Thread.sleep(millis);
            return millis;
        }
    }

    @TightbeamServlet("stuck")
    static class Stuck {
        @Handler
        int hang(int ignored) throws InterruptedException {
            new CountDownLatch(1).await();
            return 0;
        }
    }
}
