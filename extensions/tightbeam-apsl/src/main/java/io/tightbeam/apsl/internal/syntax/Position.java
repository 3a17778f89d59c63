package io.tightbeam.apsl.internal.syntax;

import io.tightbeam.apsl.SpecificationException;
import java.util.Collection;
import org.antlr.v4.runtime.Token;

/** A place in a file. Lines and columns count from 1. */
public record Position(String file, int line, int column) {
    public static Position of(Token token) {
        return new Position(token.getInputStream().getSourceName(), token.getLine(), token.getCharPositionInLine() + 1);
    }

    public SpecificationException error(String problem) {
        return new SpecificationException(file, line, column, Literals.oneLine(problem));
    }

    /** The error for a name that is not among those {@code known}. */
    public SpecificationException unknown(String kind, String name, Collection<String> known) {
        return error(Names.unknown(kind, name, known));
    }

    @Override
    public String toString() {
        return file + ":" + line + ":" + column;
    }
}
