package io.tightbeam.apsl.internal.model;

import io.tightbeam.apsl.internal.syntax.Position;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A codec with its arguments. */
public record CodecUse(CodecDef def, Map<String, Argument> arguments, Position at) implements Argument {
    public @Nullable CodecUse codec(String parameter) {
        return (CodecUse) arguments.get(parameter);
    }

    @Override
    public Stream<Expr> expressions() {
        return arguments.values().stream().flatMap(Argument::expressions);
    }
}
