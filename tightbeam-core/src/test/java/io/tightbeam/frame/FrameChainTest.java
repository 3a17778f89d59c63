package io.tightbeam.frame;

import static org.assertj.core.api.Assertions.assertThat;

import io.tightbeam.crypto.DigestAlgorithm;
import io.tightbeam.crypto.Identity;
import io.tightbeam.crypto.Profile;
import io.tightbeam.frame.FrameChain.Link;
import io.tightbeam.testing.Pki;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class FrameChainTest {
    private final Frame first = Frame.builder().message("1").order(10).build();
    private final Frame second = after(first, "2").order(20).build();
    private final Frame third =
            after(second, "3").order(21).digest(DigestAlgorithm.SHA_384).build();
    private final FrameChain chain = new FrameChain();

    private static FrameBuilder after(Frame previous, String message) {
        return Frame.builder().message(message).previousFrame(previous);
    }

    private List<Link> append(Frame... frames) {
        return Stream.of(frames).map(chain::append).toList();
    }

    @Test
    void unbrokenChainLinks() {
        assertThat(append(first, second, third)).containsOnly(Link.LINKED);
        assertThat(chain.head()).contains(third);
    }

    @Test
    void missingFrameIsAGapThatCanStillBeFilled() {
        assertThat(append(second, first, third, second, third))
                .containsExactly(Link.GAP, Link.LINKED, Link.GAP, Link.LINKED, Link.LINKED);
    }

    @Test
    void secondChildIsAForkAndARepeatIsADuplicate() {
        append(first, second, third);

        assertThat(append(
                        after(first, "other").build(),
                        Frame.builder().message("root").build(),
                        first,
                        second,
                        third))
                .containsExactly(Link.FORK, Link.FORK, Link.DUPLICATE, Link.DUPLICATE, Link.DUPLICATE);
        assertThat(chain.head()).contains(third);
    }

    @Test
    void alteredFrameBreaksTheNextLink() {
        Frame altered = after(first, "two").id(second.id()).order(20).build();

        assertThat(append(first, altered, third)).containsExactly(Link.LINKED, Link.LINKED, Link.TAMPERED);
    }

    @Test
    void frameThatFailsItsOwnDigestIsTampered() {
        byte[] der = after(first, "2").messageIntegrity().build().encode();
        der[der.length - 1] ^= 1;

        assertThat(append(first, Frame.decode(der))).containsExactly(Link.LINKED, Link.TAMPERED);
    }

    @Test
    void orderMustRiseAndDoesByDefault() {
        Frame future = after(first, "f").order(Long.MAX_VALUE).build();

        assertThat(append(
                        first,
                        after(first, "x").order(10).build(),
                        future,
                        after(future, "g").build()))
                .containsExactly(Link.LINKED, Link.OUT_OF_ORDER, Link.LINKED, Link.LINKED);
    }

    @Test
    void chainCanStartInTheMiddle() {
        assertThat(chain.resumeAt(second).append(third)).isEqualTo(Link.LINKED);
    }

    @Test
    void historyIsBounded() {
        append(first, second);
        for (int i = 0; i < 4096; i++) {
            assertThat(append(after(chain.head().orElseThrow(), "n").build())).containsOnly(Link.LINKED);
        }

        assertThat(chain.append(second)).isEqualTo(Link.GAP);
    }

    @Test
    void signedChainCannotGoOnUnsigned() {
        Identity ada = Pki.of(Profile.DEFAULT).ada();
        Frame signed = after(first, "2").sign(ada).build();

        assertThat(append(
                        first,
                        signed,
                        after(signed, "forged").build(),
                        after(signed, "3").sign(ada).build()))
                .containsExactly(Link.LINKED, Link.LINKED, Link.TAMPERED, Link.LINKED);
    }
}
