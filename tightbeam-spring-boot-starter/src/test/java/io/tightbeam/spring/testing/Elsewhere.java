package io.tightbeam.spring.testing;

import io.tightbeam.spring.Handler;
import java.util.concurrent.atomic.AtomicInteger;

/** A handler that no subclass outside this package can override. */
public class Elsewhere {
    private final AtomicInteger extra = new AtomicInteger(1);

    @Handler
    int handle(String text) {
        return text.length() + extra.get();
    }
}
