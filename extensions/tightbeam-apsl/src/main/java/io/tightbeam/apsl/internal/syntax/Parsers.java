package io.tightbeam.apsl.internal.syntax;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.antlr.v4.runtime.BaseErrorListener;
import org.antlr.v4.runtime.CharStreams;
import org.antlr.v4.runtime.CommonTokenStream;
import org.antlr.v4.runtime.Parser;
import org.antlr.v4.runtime.ParserRuleContext;
import org.antlr.v4.runtime.RecognitionException;
import org.antlr.v4.runtime.Recognizer;
import org.antlr.v4.runtime.Token;
import org.antlr.v4.runtime.misc.IntervalSet;
import org.antlr.v4.runtime.tree.ErrorNode;
import org.antlr.v4.runtime.tree.ParseTreeListener;
import org.antlr.v4.runtime.tree.TerminalNode;
import org.jspecify.annotations.Nullable;

/** Parses a file, and stops at its first mistake. */
public final class Parsers {
    private static final int MAX_NESTING = 200;
    private static final Set<String> ALSO_IDS = Set.of("'type'", "'message'", "'weight'", "'tags'", "'from'");
    private static final Map<String, String> WORDS = Map.of(
            "EOF", "the end of the file",
            "NAME", "a capitalised name",
            "ID", "a lower-case name",
            "INT", "a number",
            "TEXT", "text in quotes",
            "BITS", "bits",
            "REGEX", "a /pattern/");

    private Parsers() {}

    public static AmslParser.FileContext amsl(Source source) {
        AmslLexer lexer = new AmslLexer(CharStreams.fromString(source.read(), source.name()));
        return strict(new AmslParser(new CommonTokenStream(lexer))).file();
    }

    public static AislParser.FileContext aisl(Source source) {
        AislLexer lexer = new AislLexer(CharStreams.fromString(source.read(), source.name()));
        return strict(new AislParser(new CommonTokenStream(lexer))).file();
    }

    private static <P extends Parser> P strict(P parser) {
        Guard guard = new Guard();
        parser.removeErrorListeners();
        parser.addErrorListener(guard);
        parser.addParseListener(guard);
        return parser;
    }

    private static final class Guard extends BaseErrorListener implements ParseTreeListener {
        private int depth;

        @Override
        public void syntaxError(
                Recognizer<?, ?> recognizer,
                Object symbol,
                int line,
                int column,
                String message,
                @Nullable RecognitionException cause) {
            Parser parser = (Parser) recognizer;
            Token found = (Token) symbol;
            IntervalSet types = cause == null ? parser.getExpectedTokens() : cause.getExpectedTokens();
            List<String> expected = new ArrayList<>(types.toList().stream()
                    .map(parser.getVocabulary()::getDisplayName)
                    .toList());
            if (expected.equals(List.of("'is'"))) {
                // These two keywords can also name a field, so the parser notices a missing 'end' one token late.
                Token before = parser.getTokenStream().get(found.getTokenIndex() - 1);
                if (Set.of("type", "message").contains(before.getText()) && found.getType() == AmslLexer.NAME) {
                    throw Position.of(before).error("Expected 'end' but found '" + before.getText() + "'");
                }
            }
            if (expected.contains("ID")) {
                expected.removeAll(ALSO_IDS);
            }
            if (expected.contains("REGEX")) {
                expected.removeAll(
                        List.of("'('", "'-'", "'!'", "'true'", "'false'", "'null'", "INT", "TEXT", "BITS", "ID"));
                expected.set(expected.indexOf("REGEX"), "an expression");
            }
            expected.replaceAll(name -> WORDS.getOrDefault(name, name));
            throw Position.of(found).error("Expected " + Names.either(expected) + " but found " + describe(found));
        }

        private static String describe(Token token) {
            if (token.getType() == Token.EOF) {
                return "the end of the file";
            }
            String text = token.getText();
            return switch (text) {
                case "'", "\"" -> "a quote that is not closed on its line";
                case "/" -> "'/', which starts no whole /pattern/; to divide, write //";
                default -> text.matches("[ -~]+") ? "'" + text + "'" : Literals.quote(text);
            };
        }

        @Override
        public void enterEveryRule(ParserRuleContext rule) {
            if (++depth > MAX_NESTING) {
                throw Position.of(rule.getStart())
                        .error("This nests too deeply; expected at most " + MAX_NESTING + " levels");
            }
        }

        @Override
        public void exitEveryRule(ParserRuleContext rule) {
            depth--;
        }

        @Override
        public void visitTerminal(TerminalNode node) {}

        @Override
        public void visitErrorNode(ErrorNode node) {}
    }
}
