package io.tightbeam.cli.internal.json;

import io.tightbeam.cli.internal.json.JsonText.Node;
import io.tightbeam.command.CliException;
import io.tightbeam.der.DerWriter;
import io.tightbeam.der.Tags;
import io.tightbeam.der.internal.Schema;
import io.tightbeam.der.internal.Shape;
import java.nio.ByteBuffer;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import tools.jackson.core.JsonToken;

/** Writes JSON as the DER of a shape. */
record JsonToDer(Schema schema, DerWriter out) {
    void write(Shape declared, Node json) {
        try {
            writeResolved(schema.resolve(declared), json);
        } catch (IllegalArgumentException e) {
            throw json.error(String.valueOf(e.getMessage()));
        }
    }

    private void writeResolved(Shape shape, Node json) {
        if (shape instanceof Shape.Tagged tagged) {
            writeTagged(tagged, json);
        } else if (shape instanceof Shape.Sequence sequence) {
            writeRecord(sequence, json);
        } else if (shape instanceof Shape.Choice choice) {
            writeChoice(choice, json);
        } else if (shape instanceof Shape.ListOf list) {
            int sequence = out.begin(Tags.SEQUENCE);
            elements(json).forEach(element -> write(list.element(), element));
            out.end(sequence);
        } else if (shape instanceof Shape.SetOf set) {
            int members = out.begin(Tags.SET);
            Set<ByteBuffer> seen = new HashSet<>();
            elements(json).forEach(element -> writeOnce(set.member(), element, seen));
            out.endSet(members);
        } else if (shape instanceof Shape.MapOf map) {
            writeMap(map, json);
        } else {
            Leaves.write(shape, json, out);
        }
    }

    private void writeTagged(Shape.Tagged tagged, Node json) {
        if (tagged.implicit()) {
            int start = out.size();
            write(tagged.inner(), json);
            out.retag(start, schema.tag(tagged));
        } else {
            int wrapper = out.begin(schema.tag(tagged));
            write(tagged.inner(), json);
            out.end(wrapper);
        }
    }

    private void writeRecord(Shape.Sequence sequence, Node json) {
        List<String> names = sequence.fields().stream().map(Shape.Field::name).toList();
        members(json).forEach((name, member) -> {
            if (!names.contains(name)) {
                throw member.error("there is no such field; the fields are " + Leaves.listed(names));
            }
        });
        int record = out.begin(Tags.SEQUENCE);
        for (Shape.Field field : sequence.fields()) {
            Node member = json.members().get(field.name());
            if (member == null && !field.optional()) {
                throw new CliException(
                        "JSON at " + json.path() + JsonText.step(field.name()) + ": it is required but missing");
            }
            if (member != null && !(field.optional() && member.kind() == JsonToken.VALUE_NULL)) {
                write(field.shape(), member);
            }
        }
        out.end(record);
    }

    private void writeChoice(Shape.Choice choice, Node json) {
        List<Shape.Alternative> named = choice.alternatives().stream()
                .filter(each -> json.members().size() == 1 && json.members().containsKey(each.name()))
                .toList();
        if (named.size() > 1) {
            throw json.error("several alternatives have this name, so JSON cannot say which is meant");
        }
        if (named.isEmpty()) {
            throw json.error("expected an object with exactly one of the members "
                    + Leaves.listed(choice.alternatives().stream()
                            .map(Shape.Alternative::name)
                            .toList()));
        }
        write(named.get(0).shape(), json.members().values().iterator().next());
    }

    private void writeMap(Shape.MapOf map, Node json) {
        int entries = out.begin(Tags.SET);
        Set<ByteBuffer> seen = new HashSet<>();
        members(json).forEach((name, member) -> {
            int entry = out.begin(Tags.SEQUENCE);
            writeOnce(map.key(), member.key(name), seen);
            write(map.value(), member);
            out.end(entry);
        });
        out.endSet(entries);
    }

    private void writeOnce(Shape shape, Node json, Set<ByteBuffer> seen) {
        DerWriter single = new DerWriter(16);
        new JsonToDer(schema, single).write(shape, json);
        byte[] encoded = single.toByteArray();
        if (!seen.add(ByteBuffer.wrap(encoded))) {
            throw json.error("it repeats an earlier one");
        }
        out.writeEncoded(encoded);
    }

    private static List<Node> elements(Node json) {
        if (json.kind() != JsonToken.START_ARRAY) {
            throw json.expected("an array");
        }
        return json.elements();
    }

    private static Map<String, Node> members(Node json) {
        if (json.kind() != JsonToken.START_OBJECT) {
            throw json.expected("an object");
        }
        return json.members();
    }
}
