package io.tightbeam.der;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatExceptionOfType;

import java.util.List;
import java.util.Optional;
import org.junit.jupiter.api.Test;

/** An old and a new version of a type read each other's bytes. */
class EvolutionTest {
    static <T> T as(Class<T> reader, Object value) {
        return as(reader, value, value.getClass());
    }

    @SuppressWarnings("unchecked")
    static <T> T as(Class<T> reader, Object value, Class<?> writer) {
        return Codec.of(reader).decode(((Codec<Object>) Codec.of(writer)).encode(value));
    }

    static void assertRefused(Class<?> reader, Object value, Class<?> writer, String reason) {
        assertThatExceptionOfType(DerException.class)
                .isThrownBy(() -> as(reader, value, writer))
                .withMessageContaining(reason);
    }

    record Strict(String id) {}

    @Extensible
    record Open(String id) {}

    @Extensible
    record Grown(
            String id,
            @Tag(0) Optional<String> note,
            @Tag(1) Optional<List<Long>> parts) {}

    static final Grown BARE = new Grown("a", Optional.empty(), Optional.empty());
    static final Grown FULL = new Grown("a", Optional.of("n"), Optional.of(List.of(1L)));

    @Test
    void newReadersSeeAddedOptionalsAsAbsent() {
        assertThat(as(Grown.class, new Strict("a"))).isEqualTo(BARE);
        assertThat(as(Grown.class, new Open("a"))).isEqualTo(BARE);
    }

    @Test
    void strictOldReadersAcceptNewWritersOnlyWhileAddedOptionalsAreAbsent() {
        assertThat(as(Strict.class, BARE)).isEqualTo(new Strict("a"));
        assertRefused(Strict.class, FULL, Grown.class, "Strict: Unexpected [0] after the last field");
    }

    @Test
    void extensibleOldReadersSkipAddedFields() {
        assertThat(as(Open.class, FULL)).isEqualTo(new Open("a"));
    }

    @Test
    void skippingStaysInsideTheNestedRecordThatGrew() {
        record Before(List<Open> items, int total) {}
        record After(List<Grown> items, int total) {}
        assertThat(as(Before.class, new After(List.of(FULL, BARE), 2)))
                .isEqualTo(new Before(List.of(new Open("a"), new Open("a")), 2));
    }

    @Test
    void anAddedRequiredFieldLocksOutOldWriters() {
        record Demanding(String id, long amount) {}
        assertThat(as(Open.class, new Demanding("a", 1))).isEqualTo(new Open("a"));
        assertRefused(Demanding.class, new Open("a"), Open.class, "Demanding.amount: Expected INTEGER");
    }

    @Test
    void aFieldInsertedInTheMiddleIsRefusedRatherThanHidingThoseAfterIt() {
        record Inserted(
                String id, @Tag(5) int early, @Tag(0) String note) {}
        assertRefused(Grown.class, new Inserted("a", 1, "n"), Inserted.class, "[0] is repeated or out of order");
    }

    @Test
    void skippedFieldsMustStillBeDer() {
        assertThat(CodecErrorsTest.refusal(Open.class, "3008 0c00 a004 02020001"))
                .hasMessageContaining("padded");
    }

    @Test
    void renamingChangesNothingAndWideningHoldsWhileValuesFit() {
        record Narrow(int cents) {}
        record Wide(long amount) {}
        assertThat(as(Wide.class, new Narrow(-5))).isEqualTo(new Wide(-5));
        assertThat(as(Narrow.class, new Wide(-5))).isEqualTo(new Narrow(-5));
        assertRefused(Narrow.class, new Wide(1L << 31), Wide.class, "Narrow.cents: INTEGER is outside");
    }

    enum OldState {
        OPEN,
        CLOSED
    }

    enum NewState {
        @Discriminant(-7)
        DRAFT,
        @Discriminant(1)
        CLOSED,
        @Discriminant(0)
        OPEN
    }

    @Test
    void pinnedConstantsSurviveReorderingAndAnAddedOneIsRefusedByOldReaders() {
        for (OldState old : OldState.values()) {
            assertThat(as(NewState.class, old).name()).isEqualTo(old.name());
            assertThat(as(OldState.class, NewState.valueOf(old.name()))).isEqualTo(old);
        }
        assertThat(as(NewState.class, NewState.DRAFT)).isEqualTo(NewState.DRAFT);
        assertRefused(OldState.class, NewState.DRAFT, NewState.class, "No constant of OldState");
    }

    sealed interface OldCommand {
        @Tag(0)
        record Start(int speed) implements OldCommand {}

        @Tag(1)
        record Stop() implements OldCommand {}
    }

    sealed interface NewCommand {
        @Tag(2)
        record Pause() implements NewCommand {}

        @Tag(1)
        record Halt() implements NewCommand {}

        @Tag(0)
        record Start(int speed) implements NewCommand {}
    }

    @Test
    void alternativesKeepTheirTagsAndAnAddedOneIsRefusedByOldReaders() {
        assertThat(as(NewCommand.class, new OldCommand.Stop(), OldCommand.class))
                .isEqualTo(new NewCommand.Halt());
        assertThat(as(OldCommand.class, new NewCommand.Start(3), NewCommand.class))
                .isEqualTo(new OldCommand.Start(3));
        assertRefused(OldCommand.class, new NewCommand.Pause(), NewCommand.class, "No alternative of OldCommand");
    }
}
