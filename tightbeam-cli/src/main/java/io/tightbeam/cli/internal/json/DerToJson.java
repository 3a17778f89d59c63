package io.tightbeam.cli.internal.json;

import io.tightbeam.der.DerReader;
import io.tightbeam.der.Tags;
import io.tightbeam.der.internal.Schema;
import io.tightbeam.der.internal.Shape;
import java.util.HashSet;
import java.util.IdentityHashMap;
import java.util.Set;
import tools.jackson.core.JsonGenerator;

/** Copies the DER of a shape out as JSON, as strictly as a typed reader and without holding any of it. */
final class DerToJson {
    private final Schema schema;
    private final DerReader in;
    private final JsonGenerator json;
    private final IdentityHashMap<Shape, Set<Integer>> tags = new IdentityHashMap<>();

    DerToJson(Schema schema, DerReader in, JsonGenerator json) {
        this.schema = schema;
        this.in = in;
        this.json = json;
    }

    void copy(Shape declared) {
        Shape shape = schema.resolve(declared);
        if (shape instanceof Shape.Tagged tagged) {
            copyTagged(tagged);
        } else if (shape instanceof Shape.Sequence sequence) {
            copyRecord(sequence);
        } else if (shape instanceof Shape.Choice choice) {
            Shape.Alternative chosen = choice.alternatives().stream()
                    .filter(each -> isNext(each.shape()))
                    .findFirst()
                    .orElseThrow(() -> in.error("No alternative starts with " + Tags.name(in.peekTag())));
            json.writeStartObject().writeName(chosen.name());
            copy(chosen.shape());
            json.writeEndObject();
        } else if (shape instanceof Shape.ListOf list) {
            int outer = in.enter(Tags.SEQUENCE);
            json.writeStartArray();
            while (in.hasNext()) {
                copy(list.element());
            }
            in.exit(outer);
            json.writeEndArray();
        } else if (shape instanceof Shape.SetOf set) {
            copySet(set);
        } else if (shape instanceof Shape.MapOf map) {
            copyMap(map);
        } else {
            Leaves.print(Leaves.read(shape, in), json);
        }
    }

    private void copyTagged(Shape.Tagged tagged) {
        if (tagged.implicit()) {
            in.retag(schema.tag(tagged), schema.tag(tagged.inner()));
            copy(tagged.inner());
        } else {
            int outer = in.enter(schema.tag(tagged));
            copy(tagged.inner());
            in.exit(outer);
        }
    }

    private void copyRecord(Shape.Sequence sequence) {
        int outer = in.enter(Tags.SEQUENCE);
        json.writeStartObject();
        for (Shape.Field field : sequence.fields()) {
            if (!field.optional() || isNext(field.shape())) {
                json.writeName(field.name());
                copy(field.shape());
            }
        }
        while (sequence.extensible() && in.hasNext()) {
            if (sequence.optionalTail().stream().anyMatch(field -> isNext(field.shape()))) {
                throw in.error("Field " + Tags.name(in.peekTag()) + " is repeated or out of order");
            }
            in.skip();
        }
        in.exit(outer);
        json.writeEndObject();
    }

    private void copySet(Shape.SetOf set) {
        int outer = in.enterSet(Tags.SET);
        Set<String> seen = new HashSet<>();
        json.writeStartArray();
        while (in.hasNext()) {
            Leaves.print(readKey(set.member(), seen), json);
        }
        in.exit(outer);
        json.writeEndArray();
    }

    private void copyMap(Shape.MapOf map) {
        int outer = in.enterSet(Tags.SET);
        Set<String> seen = new HashSet<>();
        json.writeStartObject();
        while (in.hasNext()) {
            int entry = in.enter(Tags.SEQUENCE);
            json.writeName(Digits.of(readKey(map.key(), seen)));
            copy(map.value());
            in.exit(entry);
        }
        in.exit(outer);
        json.writeEndObject();
    }

    private Object readKey(Shape shape, Set<String> seen) {
        int start = in.position();
        Object key = Leaves.read(schema.resolve(shape), in);
        if (!seen.add(key.toString())) {
            throw in.errorAt(start, "A member or key is repeated");
        }
        return key;
    }

    private boolean isNext(Shape shape) {
        return in.hasNext() && tags.computeIfAbsent(shape, schema::tags).contains(in.peekTag());
    }
}
