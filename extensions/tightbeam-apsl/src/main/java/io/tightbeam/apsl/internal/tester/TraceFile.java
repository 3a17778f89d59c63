package io.tightbeam.apsl.internal.tester;

import io.tightbeam.apsl.Bits;
import io.tightbeam.apsl.internal.actor.Actor;
import io.tightbeam.apsl.internal.model.Values;
import io.tightbeam.apsl.internal.syntax.Position;
import io.tightbeam.apsl.internal.syntax.TextFiles;
import io.tightbeam.apsl.internal.wire.Reading;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.Iterator;
import java.util.List;
import java.util.StringJoiner;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** The text form of a failing connection: the bytes of each input, with what came back as comments. */
public final class TraceFile {
    private static final String HEADER = "apsl-trace 1";
    private static final int MAX_BYTES = 128 << 20;
    private static final Pattern SEND = Pattern.compile("send\\s+(?:invalid\\s+(\\S+)|(\\w+))\\s+(\\p{XDigit}+)");

    private TraceFile() {}

    public static String write(Finding finding) {
        StringJoiner lines = new StringJoiner("\n", HEADER + "\n", "\n");
        Iterator<Input> inputs = finding.inputs().iterator();
        for (String event : finding.events()) {
            lines.add(
                    event.startsWith("send ")
                            ? event + " "
                                    + HexFormat.of().formatHex(inputs.next().bytes())
                            : "# " + event);
        }
        return lines.add("# " + finding.problem()).toString();
    }

    /** Reads the inputs, and checks that each is what it claims to be. */
    public static List<Input> read(Path file, Plan plan) {
        List<String> lines =
                TextFiles.read(file, MAX_BYTES).lines().map(String::strip).toList();
        List<Input> inputs = new ArrayList<>();
        boolean begun = false;
        for (int i = 0; i < lines.size(); i++) {
            String line = lines.get(i);
            Position at = new Position(file.toString(), i + 1, 1);
            if (line.isEmpty() || line.startsWith("#")) {
                continue;
            } else if (begun) {
                inputs.add(input(line, at, plan));
            } else if (!line.replaceAll("\\s+", " ").equals(HEADER)) {
                throw at.error("Expected '" + HEADER + "' but found " + Values.brief(line));
            }
            begun = true;
        }
        if (!begun) {
            throw new Position(file.toString(), 1, 1).error("Expected '" + HEADER + "' but found the end of the file");
        }
        return inputs;
    }

    private static Input input(String line, Position at, Plan plan) {
        Matcher send = SEND.matcher(line);
        if (!send.matches() || send.group(3).length() % 2 != 0 || send.group(3).length() > 2 * Values.MAX_BYTES) {
            throw at.error("Expected 'send', a message and its bytes in hexadecimal but found " + Values.brief(line));
        }
        byte[] bytes = HexFormat.of().parseHex(send.group(3));
        String name = send.group(2);
        if (name == null) {
            if (!Reading.of(plan.defs(plan.actor().triggers()), Bits.of(bytes)).isRefused()) {
                throw at.error("Expected bytes that are no message of this specification");
            }
            return new Input(Actor.INVALID, send.group(1).replaceAll("[^\\w.]", "?"), bytes);
        }
        if (!plan.messages().containsKey(name)) {
            throw at.unknown("message", name, plan.messages().keySet());
        }
        Reading reading = Reading.of(List.of(plan.def(name)), Bits.of(bytes));
        if (reading.matches().isEmpty() || reading.matches().get(0).bytes().length != bytes.length) {
            throw at.error(
                    "Expected the bytes of one " + name + (reading.isRefused() ? ", but at " + reading.problem() : ""));
        }
        return new Input(name, "", bytes);
    }
}
