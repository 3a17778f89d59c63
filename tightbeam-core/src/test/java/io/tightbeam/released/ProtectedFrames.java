package io.tightbeam.released;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.DynamicTest.dynamicTest;

import io.tightbeam.crypto.Identity;
import io.tightbeam.crypto.Profile;
import io.tightbeam.crypto.Security;
import io.tightbeam.crypto.SharedKey;
import io.tightbeam.der.DerException;
import io.tightbeam.frame.Compression;
import io.tightbeam.frame.DigestInfo;
import io.tightbeam.frame.Frame;
import io.tightbeam.frame.FrameException;
import io.tightbeam.frame.FrameException.Fault;
import io.tightbeam.frame.FrameOpener;
import io.tightbeam.frame.OpenedFrame;
import io.tightbeam.frame.Provenance;
import java.util.List;
import org.junit.jupiter.api.DynamicTest;

/** One profile's stored frames. Each is opened as it is, and then with one byte changed at a time. */
record ProtectedFrames(Release release, Profile profile) {
    private static final SharedKey SHARED_KEY =
            SharedKey.of("archive", "0123456789abcdef0123456789abcdef".getBytes(UTF_8));
    private static final byte[] SALT = "a salt of more than sixteen bytes".getBytes(UTF_8);
    private static final int CHANGES = 8;

    List<DynamicTest> tests() {
        return List.of(
                dynamicTest("a signed frame names its signer", this::signed),
                dynamicTest("an encrypted frame opens only for its recipient", this::encrypted),
                dynamicTest("a frame under a shared key opens only with it", this::sharedKey),
                dynamicTest("a zstd frame inflates", () -> compressed("zstd", Compression.ZSTD)),
                dynamicTest("a zlib frame inflates", () -> compressed("zlib", Compression.ZLIB)),
                dynamicTest("salted integrity holds only with the salt", this::salted),
                dynamicTest("a reply answers its request and no other", this::call));
    }

    private void signed() {
        OpenedFrame opened = open("signed", opener(trusting()).build());

        assertThat(opened.provenance().signer()).contains(identity("client").certificate());
        assertThat(opened.frame().isConfidential()).isFalse();
    }

    private void encrypted() {
        Frame frame = openDigested("encrypted", holding("server")).frame();

        assertRefused(frame, holding("client"), Fault.NO_KEY);
    }

    private void sharedKey() {
        Frame frame = openDigested(
                        "shared-key", opener(trusting().sharedKey(SHARED_KEY)).build())
                .frame();

        assertRefused(frame, opener(trusting()).build(), Fault.NO_KEY);
    }

    private void compressed(String name, Compression compression) {
        Frame frame = openDigested(name, opener(trusting()).build()).frame();

        assertThat(frame.compression()).contains(compression);
    }

    private void salted() {
        Frame frame =
                openDigested("salted", opener(trusting()).salt(SALT).build()).frame();

        assertRefused(frame, opener(trusting()).build(), Fault.MESSAGE_MISMATCH);
    }

    private void call() {
        OpenedFrame request = openDigested("request", holding("server"));
        OpenedFrame reply = open("reply", holding("client"));

        assertThat(request.provenance().signer()).contains(identity("client").certificate());
        assertThat(request.provenance().servlet()).contains("payments");
        assertThat(request.provenance().isReply()).isFalse();
        assertThat(request.frame().compression()).contains(Compression.ZSTD);
        assertThat(request.frame().isConfidential()).isTrue();
        assertThat(reply.frame().isConfidential()).isTrue();
        Provenance answer = reply.provenance();
        assertThat(answer.signer()).contains(identity("server").certificate());
        assertThat(answer.answers(request.frame())).isTrue();
        assertThat(answer.answers(frame("signed"))).isFalse();
    }

    private OpenedFrame openDigested(String name, FrameOpener opener) {
        OpenedFrame opened = open(name, opener);
        assertThat(opened.frame().messageIntegrity().map(DigestInfo::algorithm))
                .contains(profile.digest().oid());
        assertThat(opened.frame().frameIntegrity().map(DigestInfo::algorithm))
                .contains(profile.digest().oid());
        return opened;
    }

    private OpenedFrame open(String name, FrameOpener opener) {
        Frame frame = frame(name);
        OpenedFrame opened = opener.open(frame);
        assertThat(frame.id()).asString(UTF_8).isEqualTo(name);
        assertThat(frame.order()).isEqualTo(release.clock().millis());
        assertThat(opened.message(Payment.class)).isEqualTo(Payment.STORED);

        for (int i = 1; i <= CHANGES; i++) {
            byte[] changed = frame.encode().clone();
            int offset = changed.length * i / CHANGES - 1;
            changed[offset] ^= 1;
            assertThatThrownBy(() -> opener.open(Frame.decode(changed)), "%s, changed at %d", name, offset)
                    .isInstanceOfAny(DerException.class, FrameException.class);
        }
        return opened;
    }

    private static void assertRefused(Frame frame, FrameOpener opener, Fault fault) {
        assertThatThrownBy(() -> opener.open(frame))
                .isInstanceOfSatisfying(
                        FrameException.class, e -> assertThat(e.fault()).isEqualTo(fault));
    }

    private Frame frame(String name) {
        return release.frame("frames/" + profile.name() + "/" + name);
    }

    private Identity identity(String holder) {
        return release.identity(profile.name(), holder);
    }

    /** The profile is a floor here, so a frame that used another's algorithms would be refused. */
    private Security.Builder trusting() {
        return Security.builder().profile(profile).trustStore(release.trustStore(profile.name()));
    }

    private FrameOpener holding(String holder) {
        return opener(trusting().identity(identity(holder))).build();
    }

    private FrameOpener.Builder opener(Security.Builder security) {
        return FrameOpener.builder().security(security.build()).clock(release.clock());
    }
}
