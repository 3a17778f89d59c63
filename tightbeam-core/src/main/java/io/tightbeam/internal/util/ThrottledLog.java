package io.tightbeam.internal.util;

import java.time.Duration;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.slf4j.event.Level;
import org.slf4j.spi.LoggingEventBuilder;

/** A log for events that a peer can cause at will: past a hundred in ten seconds, they drop to DEBUG. */
public final class ThrottledLog {
    private final Logger log;
    private final TokenBucket allowance = new TokenBucket(100, Duration.ofSeconds(10), System.nanoTime());

    public ThrottledLog(Class<?> owner) {
        this.log = LoggerFactory.getLogger(owner);
    }

    public LoggingEventBuilder at(Level level) {
        return log.atLevel(level == Level.DEBUG || allowance.tryTake(System.nanoTime()) ? level : Level.DEBUG);
    }

    public LoggingEventBuilder warn() {
        return at(Level.WARN);
    }

    public LoggingEventBuilder error() {
        return at(Level.ERROR);
    }

    public LoggingEventBuilder debug() {
        return at(Level.DEBUG);
    }
}
