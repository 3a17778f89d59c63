package io.tightbeam.semp;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.tightbeam.der.internal.JavaType;
import io.tightbeam.semp.internal.etf.Mappable;
import java.math.BigDecimal;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.Set;
import java.util.UUID;
import org.junit.jupiter.api.Test;

class TermTest extends Fixture {
    enum Speed {
        SAME_DAY
    }

    sealed interface Means {}

    record CardPayment(String number) implements Means {}

    enum Simple implements Means {
        CASH
    }

    record Box<T>(T content) {}

    record Order(
            UUID id,
            BigDecimal total,
            Instant at,
            LocalDate day,
            Duration within,
            Speed speed,
            List<Means> means,
            Map<String, Box<Long>> boxes,
            Set<Short> sizes,
            Optional<String> memo,
            OptionalInt floor,
            boolean gift,
            float weight,
            char grade) {}

    record Positive(int value) {
        Positive {
            if (value < 1) {
                throw new IllegalArgumentException("secret " + value);
            }
        }
    }

    record Note(String text, Optional<String> author) {}

    record Endless<T>(Optional<Endless<List<T>>> next) {}

    record ByRecord(Set<Note> notes) {}

    @Test
    void aRecordOfEveryKindComesBackEqual() {
        Order order = new Order(
                UUID.randomUUID(),
                new BigDecimal("12.50"),
                Instant.now(),
                LocalDate.of(2026, 1, 2),
                Duration.ofHours(3),
                Speed.SAME_DAY,
                List.of(new CardPayment("4"), Simple.CASH),
                Map.of("a", new Box<>(7L)),
                Set.of((short) 3),
                Optional.empty(),
                OptionalInt.of(2),
                true,
                1.5f,
                'é');
        Mappable.check(JavaType.of(Order.class));
        assertThat(Term.of(order).as(Order.class)).isEqualTo(order);
    }

    @Test
    void valuesLookAsErlangProgrammersWriteThem() {
        assertThat(Term.of(Speed.SAME_DAY)).isEqualTo(atom("same_day"));
        assertThat(Term.of(null)).isEqualTo(atom("undefined"));
        assertThat(Term.of(new CardPayment("4")))
                .isEqualTo(new Term.Tuple(List.of(atom("card_payment"), Term.of(Map.of(atom("number"), "4")))));
        assertThat(Term.of(Map.of(atom("text"), List.of(104, 0x2713), atom("extra"), 1))
                        .as(Note.class))
                .isEqualTo(new Note("h✓", Optional.empty()));
        assertThat(Term.of(2).as(double.class)).isEqualTo(2.0);
    }

    @Test
    void aMisfitSaysWhereAndQuotesNothing() {
        assertThatThrownBy(() -> Term.of(Map.of(atom("text"), 77_777)).as(Note.class))
                .hasMessage("Note.text is missing or does not fit String");
        assertThatThrownBy(() -> Term.of(Map.of(atom("value"), -5)).as(Positive.class))
                .hasMessage("Positive was refused by the constructor of Positive")
                .hasNoCause();
        Map.of(
                        int.class,
                        1L << 31,
                        boolean.class,
                        atom("yes"),
                        String.class,
                        new byte[] {-1},
                        BigDecimal.class,
                        "1e999999999",
                        float.class,
                        1e300,
                        Speed.class,
                        atom("later"),
                        Means.class,
                        Map.of(),
                        Instant.class,
                        "now",
                        long.class,
                        1.0)
                .forEach(
                        (type, value) -> assertThatThrownBy(() -> Term.of(value).as(type))
                                .isInstanceOf(IllegalArgumentException.class)
                                .hasMessageContaining("does not fit")
                                .hasNoCause());
    }

    @Test
    void whatHasNoTermIsRefused() {
        List<Object> loop = new ArrayList<>();
        loop.add(loop);
        assertThatThrownBy(() -> Term.of(loop)).hasMessageContaining("100 deep");
        assertThatThrownBy(() -> Term.of(new Object())).hasMessageContaining("java.lang.Object has no Erlang term");
        assertThatThrownBy(() -> Term.of("\ud800")).hasMessageContaining("surrogate");
        assertThatThrownBy(() -> atom("a".repeat(256))).hasMessageContaining("255");
        assertThatThrownBy(() -> Mappable.check(JavaType.of(Box.class))).hasMessageContaining("Object has no");
        assertThatThrownBy(() -> Mappable.check(JavaType.of(Endless.class))).hasMessageContaining("has no");
        assertThatThrownBy(() -> Mappable.check(JavaType.of(ByRecord.class))).hasMessageContaining("Set member");
    }
}
