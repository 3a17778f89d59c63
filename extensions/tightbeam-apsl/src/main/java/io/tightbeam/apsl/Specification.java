package io.tightbeam.apsl;

import io.tightbeam.apsl.internal.actor.Actor;
import io.tightbeam.apsl.internal.compile.Loader;
import io.tightbeam.apsl.internal.generate.Generator;
import io.tightbeam.apsl.internal.model.Mismatch;
import io.tightbeam.apsl.internal.model.TypeDef;
import io.tightbeam.apsl.internal.report.StateGraph;
import io.tightbeam.apsl.internal.syntax.Names;
import io.tightbeam.apsl.internal.syntax.Source;
import io.tightbeam.test.csp.CspProcess;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.ServiceLoader;

/**
 * A compiled AMSL module, or an AISL module with the messages that it imports. It is immutable.
 *
 * <p>A method that takes the name of a message or an actor throws {@link IllegalArgumentException} for an unknown one.
 */
public final class Specification {
    private final Loader.Compiled compiled;

    private Specification(Source source, List<? extends Plugin> given) {
        List<Plugin> plugins = new ArrayList<>(given);
        ServiceLoader.load(Plugin.class).forEach(plugins::add);
        this.compiled = new Loader(plugins).load(source);
    }

    /**
     * Compiles a {@code .amsl} or {@code .aisl} file.
     *
     * @param plugins the code of its extensions, beyond those that the service loader finds
     * @throws SpecificationException at the first mistake in it or in what it imports
     * @throws UncheckedIOException if it cannot be read
     */
    public static Specification load(Path file, Plugin... plugins) {
        return new Specification(new Source(file.toString()), List.of(plugins));
    }

    /** Returns a specification that comes with APSL: {@code websocket}, {@code imap} or {@code tightbeam}. */
    public static Specification bundled(String name) {
        List<String> known = List.of("websocket", "imap", "tightbeam");
        String stem = name.replaceFirst("\\.a[im]sl$", "");
        if (!known.contains(stem)) {
            throw new IllegalArgumentException(Names.unknown("bundled specification", name, known));
        }
        return new Specification(new Source(Source.BUNDLED + (stem.equals(name) ? name + ".aisl" : name)), List.of());
    }

    /** The names of the messages, in order of declaration. */
    public List<String> messages() {
        return List.copyOf(compiled.messages().keySet());
    }

    /** The names of the actors, in order of declaration. */
    public List<String> actors() {
        return List.copyOf(compiled.actors().keySet());
    }

    /**
     * Returns an actor as a process of the verification kit. It receives {@code ?Message} and {@code ?invalid}, and sends
     * {@code !Message}; {@code anytime} is hidden. Messages that the actor ignores are left out.
     */
    public CspProcess process(String actor) {
        return actor(actor).process();
    }

    /** Returns a drawing of an actor's states, in SVG. */
    public String toSvg(String actor) {
        return new StateGraph(actor(actor), null).svg();
    }

    /**
     * Makes a message from its fields, as {@link Message} describes them. An Integer may also be an int or a long, and a
     * Binary a byte array. A field with a fixed value and an empty Optional may be left out.
     *
     * @throws MessageException if a value does not fit
     */
    public Message encode(String message, Map<String, ?> fields) {
        try {
            return new Message(Generator.instance(definition(message), fields));
        } catch (Mismatch e) {
            throw new MessageException(e.getMessage());
        }
    }

    /** Returns a decoder for a stream of these messages, or of any if none is named. */
    public MessageDecoder decoder(String... messages) {
        return new MessageDecoder((messages.length == 0 ? messages() : List.of(messages))
                .stream().map(this::definition).toList());
    }

    public MessageGenerator generator(long seed) {
        return generator(seed, Generation.defaults());
    }

    public MessageGenerator generator(long seed, Generation generation) {
        return new MessageGenerator(this, generation, seed);
    }

    Map<String, TypeDef.RecordDef> definitions() {
        return compiled.messages();
    }

    TypeDef.RecordDef definition(String name) {
        return find("message", name, compiled.messages());
    }

    Actor actor(String name) {
        return find("actor", name, compiled.actors());
    }

    private static <T> T find(String kind, String name, Map<String, T> known) {
        T found = known.get(name);
        if (found == null) {
            throw new IllegalArgumentException(Names.unknown(kind, name, known.keySet()));
        }
        return found;
    }
}
