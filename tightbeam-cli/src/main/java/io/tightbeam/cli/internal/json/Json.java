package io.tightbeam.cli.internal.json;

import io.tightbeam.der.DerReader;
import java.io.IOException;
import java.io.Writer;
import java.util.function.Consumer;
import tools.jackson.core.JsonGenerator;
import tools.jackson.core.ObjectWriteContext;
import tools.jackson.core.PrettyPrinter;
import tools.jackson.core.StreamReadConstraints;
import tools.jackson.core.StreamWriteConstraints;
import tools.jackson.core.json.JsonFactory;
import tools.jackson.core.util.DefaultIndenter;
import tools.jackson.core.util.DefaultPrettyPrinter;
import tools.jackson.core.util.Separators;

/** The limits and layout of all JSON read and written. */
final class Json {
    /** Room for the largest BigInteger that a message may hold. */
    static final int MAX_DIGITS = 5000;

    static final JsonFactory FACTORY = JsonFactory.builder()
            .streamReadConstraints(StreamReadConstraints.builder()
                    .maxNumberLength(MAX_DIGITS)
                    .maxStringLength(64 << 20)
                    .build())
            .streamWriteConstraints(StreamWriteConstraints.builder()
                    .maxNestingDepth((DerReader.MAX_DEPTH + 1) * (SchemaLimits.MAX_CHOICE_DEPTH + 2))
                    .build())
            .build();

    private Json() {}

    /** Prints the value that {@code value} writes, having first made sure that all of it can be. */
    static void print(Writer out, Consumer<JsonGenerator> value) throws IOException {
        try (JsonGenerator trial = FACTORY.createGenerator(ObjectWriteContext.empty(), Writer.nullWriter())) {
            value.accept(trial);
        }
        try (JsonGenerator generator = FACTORY.createGenerator(new Indented(), out)) {
            value.accept(generator);
            generator.writeRaw('\n');
        }
    }

    private static final class Indented extends ObjectWriteContext.Base {
        @Override
        public PrettyPrinter getPrettyPrinter() {
            DefaultIndenter indenter = new DefaultIndenter("  ", "\n");
            return new DefaultPrettyPrinter(Separators.createDefaultInstance()
                            .withObjectNameValueSpacing(Separators.Spacing.AFTER)
                            .withObjectEmptySeparator("")
                            .withArrayEmptySeparator(""))
                    .withObjectIndenter(indenter)
                    .withArrayIndenter(indenter);
        }
    }
}
