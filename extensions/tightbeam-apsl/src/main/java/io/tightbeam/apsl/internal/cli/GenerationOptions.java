package io.tightbeam.apsl.internal.cli;

import io.tightbeam.apsl.Generation;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** Steers the values that are generated. */
final class GenerationOptions {
    @Option(names = "--seed", paramLabel = "N", description = "The seed. Default: 0.")
    long seed;

    @Option(
            names = "--size",
            paramLabel = "N",
            description = "How far an ordinary value goes past its least size. Default: 16.")
    @Nullable
    Integer size;

    @Option(
            names = "--set",
            paramLabel = "TARGET=VALUE",
            description = "Fixes a field, such as Login.user, or a type. Repeatable.")
    Map<String, String> fixed = new LinkedHashMap<>();

    @Option(
            names = "--prefer",
            paramLabel = "TARGET=VALUE",
            description = "Gives it this value half the time. Repeatable.")
    List<String> preferred = new ArrayList<>();

    Generation generation() {
        Generation generation =
                size == null ? Generation.defaults() : Generation.defaults().size(size);
        for (Map.Entry<String, String> rule : fixed.entrySet()) {
            generation = generation.set(rule.getKey(), rule.getValue());
        }
        Map<String, List<String>> choices = new LinkedHashMap<>();
        for (String rule : preferred) {
            String[] parts = rule.split("=", 2);
            if (parts.length < 2) {
                throw new IllegalArgumentException("--prefer is '" + rule + "'; expected TARGET=VALUE");
            }
            choices.computeIfAbsent(parts[0], fresh -> new ArrayList<>()).add(parts[1]);
        }
        for (Map.Entry<String, List<String>> rule : choices.entrySet()) {
            generation = generation.prefer(rule.getKey(), rule.getValue().toArray());
        }
        return generation;
    }
}
