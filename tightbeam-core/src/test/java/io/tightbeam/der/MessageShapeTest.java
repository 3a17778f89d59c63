package io.tightbeam.der;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatExceptionOfType;
import static org.junit.jupiter.params.provider.Arguments.arguments;

import io.tightbeam.der.CodecExamplesTest.Expr;
import io.tightbeam.der.CodecExamplesTest.Page;
import io.tightbeam.der.CodecExamplesTest.Pick;
import io.tightbeam.der.CodecExamplesTest.UriCodec;
import io.tightbeam.der.internal.Schema;
import io.tightbeam.der.internal.Shape;
import io.tightbeam.der.internal.Shapes;
import java.util.Date;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

class MessageShapeTest {
    record Name(Optional<String> title, String family) {}

    record Person(List<Name> names) {}

    record Gap(Optional<Long> a, Optional<String> b, int c) {}

    record SameTag(@Tag(1) Optional<Long> a, @Tag(1) Optional<String> b) {}

    record BeforeChoice(@Tag(1) Optional<Long> a, Pick pick) {}

    sealed interface Untagged {
        record B() implements Untagged {}

        record A() implements Untagged {}
    }

    sealed interface Diamond {
        @Tag(0)
        sealed interface Left extends Diamond {}

        @Tag(1)
        sealed interface Right extends Diamond {}

        record Both() implements Left, Right {}
    }

    sealed interface Leaky {
        non-sealed interface Open extends Leaky {}
    }

    record ImplicitChoice(@Tag(value = 0, implicit = true) Expr expr) {}

    record HighTag(@Tag(31) int a) {}

    record Legacy(Date when) {}

    record Ints(int[] values) {}

    record Holes(List<Optional<String>> values) {}

    record Anything(List<?> values) {}

    record Keyed(Map<Double, String> values) {}

    record Loop(String name, @Tag(0) Loop next) {}

    record Endless<T>(List<Endless<List<T>>> more) {}

    record MaybeNull(@Nullable String note) {}

    record UnsignedText(@Unsigned String text) {}

    record NoBytes(@IntegerSequence List<Long> values) {}

    record TwoHints(@Unsigned @IntegerSequence byte[] values) {}

    record WrongCodec(@EncodedWith(UriCodec.class) String text) {}

    abstract static class Unmakeable implements Codec<Date> {}

    record BadCodec(@EncodedWith(Unmakeable.class) Date when) {}

    @Extensible
    record OpenEnd(Optional<Pick> pick) {}

    @Extensible
    enum NotARecord {}

    enum HalfPinned {
        @Discriminant(1)
        A,
        B
    }

    enum Repeated {
        @Discriminant(1)
        A,
        @Discriminant(1)
        B
    }

    static Stream<Arguments> badShapes() {
        return Stream.of(
                arguments(Person.class, "Person.names.title", "'family' would be read in its place", "@Tag"),
                arguments(Gap.class, "Gap.a", "'c' would be read", "@Tag"),
                arguments(SameTag.class, "SameTag.a", "both start with [1]", "number of its own"),
                arguments(BeforeChoice.class, "BeforeChoice.a", "'pick' would be read", "number of its own"),
                arguments(Untagged.class, "Untagged", "A and B both start with SEQUENCE", "@Tag"),
                arguments(Diamond.class, "Diamond", "Both is an alternative twice", "only one"),
                arguments(Leaky.class, "Leaky.Open", "no DER encoding", "seal it"),
                arguments(ImplicitChoice.class, "ImplicitChoice.expr", "implicit tag", "remove"),
                arguments(HighTag.class, "HighTag.a", "out of range", "0 to 30"),
                arguments(Legacy.class, "Legacy.when", "Date has no DER encoding", "@EncodedWith"),
                arguments(MessageShapeTest.class, "MessageShapeTest", "no DER encoding", "make it a record"),
                arguments(Ints.class, "Ints.values", "int[] has no DER encoding", "List"),
                arguments(Holes.class, "Holes.values", "Optional<String>", "record component"),
                arguments(Anything.class, "Anything.values", "wildcard", "concrete type"),
                arguments(Page.class, "Page.items", "type variable", "wrap a generic message"),
                arguments(Keyed.class, "Keyed.values", "Double cannot be", "String"),
                arguments(Loop.class, "Loop.next", "always contains itself", "Optional"),
                arguments(Endless.class, "Endless" + ".more".repeat(11), "nest more than", "same arguments"),
                arguments(MaybeNull.class, "MaybeNull.note", "@Nullable", "Optional"),
                arguments(UnsignedText.class, "UnsignedText.text", "@Unsigned does not apply to String", "long"),
                arguments(NoBytes.class, "NoBytes.values", "@IntegerSequence does not apply", "byte[]"),
                arguments(TwoHints.class, "TwoHints.values", "exclude each other", "keep one"),
                arguments(WrongCodec.class, "WrongCodec.text", "UriCodec is not a codec of String", "Codec<String>"),
                arguments(BadCodec.class, "BadCodec.when", "could not be created", "constructor"),
                arguments(OpenEnd.class, "OpenEnd.pick", "would be skipped", "@Tag"),
                arguments(NotARecord.class, "NotARecord", "@Extensible has no effect", "records"),
                arguments(HalfPinned.class, "HalfPinned", "HalfPinned.B", "@Discriminant"),
                arguments(Repeated.class, "Repeated", "Repeated.B", "@Discriminant"));
    }

    @ParameterizedTest(name = "{1}")
    @MethodSource("badShapes")
    void aBadShapeNamesItsPathAndItsFix(Class<?> type, String path, String problem, String fix) {
        MessageShapeException failure = assertThatExceptionOfType(MessageShapeException.class)
                .isThrownBy(() -> Codec.of(type))
                .withMessageContainingAll(path, problem, fix)
                .actual();
        assertThat(failure.path()).isEqualTo(path);
        assertThat(failure.problem()).contains(problem);
        assertThat(failure.fix()).contains(fix);
    }

    @Test
    void aRequiredComponentEndsTheReachOfAnOptionalOne() {
        record Fenced(Optional<String> a, int fence, String b) {}
        CodecExamplesTest.assertEncoding(Fenced.class, new Fenced(Optional.empty(), 1, ""), "3005 020101 0c00");
    }

    @Test
    void aSchemaDescribesARecursiveTypeByName() {
        record Node(@Unsigned short id, @Tag(2) Optional<Node> next) {}
        Schema schema = Shapes.of(Node.class);
        Shape.Ref node = new Shape.Ref(Node.class.getName());
        Shape.Sequence definition = new Shape.Sequence(
                List.of(
                        new Shape.Field("id", new Shape.Int(16, false), false),
                        new Shape.Field("next", new Shape.Tagged(2, false, node), true)),
                false);
        assertThat(schema).isEqualTo(new Schema(node, Map.of(node.name(), definition)));
    }
}
