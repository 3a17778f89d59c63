package io.tightbeam.app.cluster;

import java.security.Security;
import org.springframework.boot.SpringApplication;
import org.springframework.boot.autoconfigure.SpringBootApplication;

/** Runs a gateway. */
@SpringBootApplication(proxyBeanMethods = false)
final class ClusterApplication {
    public static void main(String[] args) {
        // A hive that advertises a name may come back at another address.
        System.getProperties().putIfAbsent("sun.net.inetaddr.ttl", "2");
        Security.setProperty(
                "networkaddress.cache.negative.ttl", System.getProperty("sun.net.inetaddr.negative.ttl", "1"));
        SpringApplication.run(ClusterApplication.class, args);
    }
}
