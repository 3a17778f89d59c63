package io.tightbeam.apsl.internal.model;

import io.tightbeam.apsl.internal.syntax.Position;
import java.util.stream.Stream;

/** What is given for a parameter. */
public sealed interface Argument permits TypeUse, CodecUse, Argument.Value {
    Position at();

    /** The expressions in this argument, at any depth. */
    Stream<Expr> expressions();

    record Value(Expr expr, Position at) implements Argument {
        @Override
        public Stream<Expr> expressions() {
            return Stream.of(expr);
        }
    }
}
