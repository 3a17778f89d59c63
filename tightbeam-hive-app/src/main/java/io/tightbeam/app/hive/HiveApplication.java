package io.tightbeam.app.hive;

import io.tightbeam.servlet.Servlet;
import io.tightbeam.spring.internal.properties.ConditionalOnSwitch;
import java.security.Security;
import org.springframework.boot.SpringApplication;
import org.springframework.boot.autoconfigure.SpringBootApplication;
import org.springframework.boot.context.properties.EnableConfigurationProperties;
import org.springframework.context.annotation.Bean;

/** Runs a hive. */
@SpringBootApplication(proxyBeanMethods = false)
@EnableConfigurationProperties(AppProperties.class)
final class HiveApplication {
    public static void main(String[] args) {
        // Gateways come and go behind their name, and the JVM would remember an answer for 30 s and a failure for 10.
        System.getProperties().putIfAbsent("sun.net.inetaddr.ttl", "2");
        Security.setProperty(
                "networkaddress.cache.negative.ttl", System.getProperty("sun.net.inetaddr.negative.ttl", "1"));
        SpringApplication application = new SpringApplication(HiveApplication.class);
        application.addInitializers(
                new ServletLoader(), context -> RedisWhenConfigured.useForReplays(context.getEnvironment()));
        application.run(args);
    }

    @Bean
    RedisOutages redisOutages() {
        return new RedisOutages();
    }

    @Bean
    @ConditionalOnSwitch(name = "tightbeam.app.echo", byDefault = true)
    Servlet builtInEcho() {
        return Servlet.echo();
    }
}
