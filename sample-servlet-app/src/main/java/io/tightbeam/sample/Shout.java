package io.tightbeam.sample;

import io.tightbeam.spring.Handler;
import io.tightbeam.spring.Worker;
import java.util.Locale;

/** Puts a ping's text in capitals. */
@Worker
class Shout {
    @Handler
    String shout(Ping ping) {
        return ping.text().toUpperCase(Locale.ROOT);
    }
}
