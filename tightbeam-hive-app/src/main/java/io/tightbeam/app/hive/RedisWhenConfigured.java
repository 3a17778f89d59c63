package io.tightbeam.app.hive;

import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.springframework.boot.autoconfigure.AutoConfigurationImportFilter;
import org.springframework.boot.autoconfigure.AutoConfigurationMetadata;
import org.springframework.boot.context.properties.bind.Bindable;
import org.springframework.boot.context.properties.bind.Binder;
import org.springframework.context.EnvironmentAware;
import org.springframework.core.env.ConfigurableEnvironment;
import org.springframework.core.env.Environment;
import org.springframework.core.env.MapPropertySource;
import org.springframework.util.StringUtils;

/** Leaves Redis out until it is asked for. Spring Boot would dial localhost, and report that in health. */
final class RedisWhenConfigured implements AutoConfigurationImportFilter, EnvironmentAware {
    private static final String REPLAY_STORE = "tightbeam.server.replay-store";
    private static final List<String> ADDRESSES =
            List.of("url", "host", "port", "sentinel.nodes", "cluster.nodes", "masterreplica.nodes");

    private boolean wanted;

    /** Makes a named Redis the default replay store, so that nobody names one and stays unprotected. */
    static void useForReplays(ConfigurableEnvironment environment) {
        if (isNamed(environment)) {
            environment
                    .getPropertySources()
                    .addLast(new MapPropertySource("redisIsNamed", Map.of(REPLAY_STORE, "redis")));
        }
    }

    private static boolean isNamed(Environment environment) {
        Binder binder = Binder.get(environment);
        return ADDRESSES.stream()
                .flatMap(key ->
                        binder
                                .bind("spring.data.redis." + key, Bindable.listOf(String.class))
                                .orElseGet(List::of)
                                .stream())
                .anyMatch(StringUtils::hasText);
    }

    @Override
    public void setEnvironment(Environment environment) {
        wanted = isNamed(environment) || "redis".equalsIgnoreCase(environment.getProperty(REPLAY_STORE));
    }

    @Override
    public boolean[] match(@Nullable String[] candidates, AutoConfigurationMetadata metadata) {
        boolean[] keep = new boolean[candidates.length];
        for (int i = 0; i < keep.length; i++) {
            String name = candidates[i];
            keep[i] = wanted || name == null || !name.startsWith("org.springframework.boot.data.redis.");
        }
        return keep;
    }
}
