package io.tightbeam.apsl;

import io.tightbeam.apsl.internal.generate.Generator;
import java.util.List;
import java.util.Random;
import java.util.SplittableRandom;

/** Makes messages from a seed: the same calls give the same messages. It is for one thread. */
public final class MessageGenerator {
    private final Specification specification;
    private final Generator generator;
    private final Random random;

    MessageGenerator(Specification specification, Generation generation, long seed) {
        this.specification = specification;
        this.generator = generation.generator(specification.definitions().values());
        this.random = new Random(new SplittableRandom(seed).nextLong());
    }

    /**
     * Returns a valid instance of a message.
     *
     * @throws SpecificationException if none can be found, as when refinements or overrides contradict each other
     */
    public Message next(String message) {
        return new Message(generator.valid(specification.definition(message), random));
    }

    /**
     * Returns the bytes of a message with one field broken, such that they are no message of the specification.
     *
     * @throws IllegalArgumentException if it has no field that can be broken so
     */
    public byte[] nextInvalid(String message) {
        return generator
                .invalid(
                        List.of(specification.definition(message)),
                        specification.definitions().values(),
                        random)
                .orElseThrow(() -> new IllegalArgumentException(
                        "No field of " + message + " can be broken without making another message"))
                .bytes();
    }
}
