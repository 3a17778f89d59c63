package io.tightbeam.cli.internal.json;

import io.tightbeam.command.CliException;
import io.tightbeam.der.DerException;
import io.tightbeam.der.DerReader;
import io.tightbeam.der.DerWriter;
import io.tightbeam.der.internal.Schema;
import java.io.IOException;
import java.io.Writer;
import java.util.function.Consumer;

/** A message type known only by the schema that a server sent. */
public final class JsonCodec {
    private final Schema schema;

    private JsonCodec(Schema schema) {
        this.schema = schema;
    }

    /** Reads an encoded {@link Schema}, or throws {@link CliException} unless it is safe to follow. */
    public static JsonCodec of(byte[] encoded) {
        return new JsonCodec(SchemaLimits.decode(encoded));
    }

    /** Returns the DER of {@code json}, or throws {@link CliException} naming the path that does not fit. */
    public byte[] encode(JsonText json) {
        DerWriter out = new DerWriter();
        new JsonToDer(schema, out).write(schema.root(), json.root);
        return out.toByteArray();
    }

    /** Prints {@code der} as JSON, or throws {@link DerException} having printed nothing. */
    public void print(byte[] der, Writer out) throws IOException {
        Json.print(out, json -> {
            DerReader in = new DerReader(der);
            new DerToJson(schema, in, json).copy(schema.root());
            in.expectEnd();
        });
    }

    /** Describes the JSON form: a line for the message, then one for each type inside it. */
    public void outline(Consumer<String> lines) {
        new Outline(schema).print(lines);
    }
}
