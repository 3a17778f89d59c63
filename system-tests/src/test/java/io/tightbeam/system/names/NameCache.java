package io.tightbeam.system.names;

import java.security.Security;
import org.slf4j.LoggerFactory;
import org.springframework.stereotype.Component;

/** Logs a setting that only code inside the hive's JVM can read. */
@Component
class NameCache {
    NameCache() {
        LoggerFactory.getLogger(NameCache.class)
                .info(
                        "A failed look-up is remembered for {} s",
                        Security.getProperty("networkaddress.cache.negative.ttl"));
    }
}
