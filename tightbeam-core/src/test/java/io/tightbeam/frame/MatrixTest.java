package io.tightbeam.frame;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.EnumSet;
import org.junit.jupiter.api.Test;

class MatrixTest {
    enum Feature {
        A,
        B,
        C,
        D
    }

    @Test
    void flagsLieOnTheDiagonal() {
        Matrix matrix = Matrix.ofFlags(EnumSet.of(Feature.A, Feature.C));

        assertThat(matrix.cells()).containsExactly(1, 0, 0, 0, 0, 0, 0, 0, 1);
        assertThat(matrix.flags(Feature.class)).containsExactly(Feature.A, Feature.C);
        assertThat(matrix.has(Feature.D)).isFalse();
    }

    @Test
    void cellsThatAReaderDoesNotKnowAreIgnored() {
        Matrix newer =
                Matrix.ofSize(6).with(1, 1, 1).with(5, 5, 1).with(0, 2, 200).with(4, 4, 99);

        assertThat(newer.flags(Feature.class)).containsExactly(Feature.B);
        assertThat(newer.diagonal(4, Feature.class)).isEmpty();
        assertThat(newer.diagonal(9, Feature.class)).isEmpty();
        assertThat(newer.get(0, 2)).isEqualTo(200);
    }

    @Test
    void diagonalHoldsSettingsOfDifferentEnums() {
        Matrix matrix = Matrix.ofDiagonal(Feature.D, Priority.HIGH);

        assertThat(matrix.cells()).containsExactly(3, 0, 0, 2);
        assertThat(matrix.diagonal(1, Priority.class)).contains(Priority.HIGH);
    }

    @Test
    void misshapenMatricesAreRefused() {
        assertThatIllegalArgumentException().isThrownBy(() -> Matrix.ofSize(0));
        assertThatIllegalArgumentException().isThrownBy(() -> Matrix.ofSize(256));
        assertThatIllegalArgumentException().isThrownBy(() -> Matrix.of(2, new byte[3]));
        assertThatIllegalArgumentException().isThrownBy(() -> Matrix.ofSize(2).with(0, 0, 256));
        assertThatThrownBy(() -> Matrix.ofSize(2).get(0, 2)).isInstanceOf(IndexOutOfBoundsException.class);
    }
}
