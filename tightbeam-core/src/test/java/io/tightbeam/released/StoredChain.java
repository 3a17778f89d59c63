package io.tightbeam.released;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.DynamicTest.dynamicTest;

import io.tightbeam.crypto.Security;
import io.tightbeam.frame.Frame;
import io.tightbeam.frame.FrameChain;
import io.tightbeam.frame.FrameChain.Link;
import io.tightbeam.frame.FrameOpener;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.DynamicTest;

/** Three signed frames, of which each names the one before. */
record StoredChain(Release release) {
    List<DynamicTest> tests() {
        return List.of(
                dynamicTest("its frames link, and a new one extends it", this::whole),
                dynamicTest("a missing frame shows", this::gap),
                dynamicTest("a changed byte shows", this::changed));
    }

    private void whole() {
        Frame next = Frame.builder()
                .id("chain")
                .order(4)
                .message("entry 4")
                .previousFrame(frame(3))
                .sign(release.identity("default", "client"))
                .build();
        FrameOpener opener = opener();

        assertThat(links(frame(1), frame(2), frame(3), next)).containsOnly(Link.LINKED);
        assertThat(Stream.of(1, 2, 3).map(number -> opener.open(frame(number)).message(String.class)))
                .containsExactly("entry 1", "entry 2", "entry 3");
    }

    private void gap() {
        assertThat(links(frame(1), frame(3))).containsExactly(Link.LINKED, Link.GAP);
    }

    private void changed() {
        String changed = new String(frame(2).encode(), ISO_8859_1).replace("entry 2", "entry 9");

        assertThat(links(frame(1), Frame.decode(changed.getBytes(ISO_8859_1))))
                .containsExactly(Link.LINKED, Link.TAMPERED);
    }

    private List<Link> links(Frame... frames) {
        return Stream.of(frames).map(new FrameChain(opener())::append).toList();
    }

    private Frame frame(int number) {
        return release.frame("chain/" + number);
    }

    private FrameOpener opener() {
        return FrameOpener.builder()
                .security(Security.builder()
                        .trustStore(release.trustStore("default"))
                        .build())
                .clock(release.clock())
                .build();
    }
}
