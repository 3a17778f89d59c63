package io.tightbeam.cli.internal.json;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.tightbeam.command.CliException;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import tools.jackson.core.JacksonException;
import tools.jackson.core.JsonParser;
import tools.jackson.core.JsonToken;
import tools.jackson.core.ObjectReadContext;
import tools.jackson.core.TokenStreamLocation;

/** One JSON value as it was written. Its numbers stay text until their type is known, so none is rounded. */
public final class JsonText {
    private final String text;
    final Node root;

    /** A value, and the path by which errors name it. A scalar has {@code text}; the others have members or elements. */
    record Node(
            @Nullable Node parent,
            String step,
            JsonToken kind,
            String text,
            Map<String, Node> members,
            List<Node> elements) {
        String path() {
            return parent == null ? "$" : parent.path() + step;
        }

        CliException error(String problem) {
            return new CliException("JSON at " + path() + ": " + problem);
        }

        CliException expected(String what) {
            String found = switch (kind) {
                case START_OBJECT -> "an object";
                case START_ARRAY -> "an array";
                case VALUE_STRING -> "a string";
                case VALUE_NUMBER_INT, VALUE_NUMBER_FLOAT -> "a number";
                default -> text;
            };
            return error("expected " + what + " but found " + found);
        }

        /** Returns this member's name as a value, for a map whose keys are typed. */
        Node key(String name) {
            return new Node(parent, step, JsonToken.VALUE_STRING, name, Map.of(), List.of());
        }
    }

    private JsonText(String text, Node root) {
        this.text = text;
        this.root = root;
    }

    /** Parses exactly one value; {@code source} names it in errors. */
    public static JsonText parse(String source, String text) {
        try (JsonParser parser = Json.FACTORY.createParser(ObjectReadContext.empty(), text)) {
            if (parser.nextToken() == null) {
                throw new CliException(source + " holds no JSON");
            }
            Node root = read(parser, null, "");
            if (parser.nextToken() != null) {
                throw new CliException(source + " holds more than one JSON value" + at(parser.currentTokenLocation()));
            }
            return new JsonText(text.strip(), root);
        } catch (JacksonException e) {
            // The parser's message goes on to quote the input and to name its own settings.
            String reason = String.valueOf(e.getOriginalMessage())
                    .replaceAll(
                            " '.*?'(?=:)| \\(start marker.*| \\(for \\w+ starting.*|, from `.*?`|: (enable|maybe).*",
                            "");
            throw new CliException(source + " is not JSON" + at(e.getLocation()) + ": " + reason
                    + (reason.startsWith("Non-standard token") ? "; put NaN and Infinity in quotes" : ""));
        }
    }

    /** Returns the text in UTF-8, for a servlet that takes any frame. */
    public byte[] bytes() {
        return text.getBytes(UTF_8);
    }

    static String step(String name) {
        return name.matches("[\\p{L}_$][\\p{L}\\p{N}_$]*") ? "." + name : "[\"" + name + "\"]";
    }

    private static String at(@Nullable TokenStreamLocation location) {
        return location == null || location.getLineNr() < 1
                ? ""
                : " at line " + location.getLineNr() + ", column " + location.getColumnNr();
    }

    private static Node read(JsonParser parser, @Nullable Node parent, String step) {
        JsonToken kind = parser.currentToken();
        if (kind.isScalarValue()) {
            return new Node(parent, step, kind, parser.getString(), Map.of(), List.of());
        }
        Node node = new Node(parent, step, kind, "", new LinkedHashMap<>(), new ArrayList<>());
        while (!parser.nextToken().isStructEnd()) {
            if (kind == JsonToken.START_ARRAY) {
                node.elements().add(read(parser, node, "[" + node.elements().size() + "]"));
            } else {
                String name = parser.currentName();
                parser.nextToken();
                Node member = read(parser, node, step(name));
                if (node.members().put(name, member) != null) {
                    throw member.error("it is given twice");
                }
            }
        }
        return node;
    }
}
