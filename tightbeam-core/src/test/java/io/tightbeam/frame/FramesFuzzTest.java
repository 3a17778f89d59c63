package io.tightbeam.frame;

import static io.tightbeam.testing.fuzz.Parser.must;
import static io.tightbeam.testing.fuzz.Parser.writesBack;
import static org.assertj.core.api.Assertions.assertThat;

import io.tightbeam.crypto.Profile;
import io.tightbeam.crypto.Security;
import io.tightbeam.crypto.SharedKey;
import io.tightbeam.der.Codec;
import io.tightbeam.der.DerException;
import io.tightbeam.der.internal.Slice;
import io.tightbeam.frame.internal.Purpose;
import io.tightbeam.internal.util.MemoryGrant;
import io.tightbeam.testing.Pki;
import io.tightbeam.testing.fuzz.FuzzTarget;
import io.tightbeam.testing.fuzz.Parser;
import java.time.Instant;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;

class FramesFuzzTest extends FuzzTarget {
    private static final int LIMIT = 1 << 20;
    private static final byte[] TEXT = Codec.of(String.class).encode("pay ".repeat(20));

    private final SharedKey shared = SharedKey.of("fuzz", new byte[32]);
    private final Frame request = plain().build();

    @Override
    protected List<Parser> parsers() {
        Pki pki = Pki.of(Profile.DEFAULT);
        List<byte[]> bare = Stream.of(
                        plain(),
                        plain().messageIntegrity().frameIntegrity(),
                        plain().priority(Priority.TOP).lifetimeSeconds(5).previousFrame(request),
                        plain().matrix(Matrix.ofSize(2).with(0, 1, 7)),
                        plain().compress(Compression.ZSTD),
                        plain().compress(Compression.ZLIB).messageIntegrity(),
                        plain().encryptWith(shared).messageIntegrity().forServlet("payments"))
                .map(builder -> builder.build().encode())
                .toList();
        FrameOpener anonymous = opener(Security.builder());
        return List.of(
                Parser.of("decoding", concat(bare, sealed(pki)), FramesFuzzTest::decode, DerException.class),
                opening(
                        "opening without trust",
                        concat(bare, List.of(plain().sign(pki.ada()).build().encode())),
                        anonymous),
                trusting(pki),
                trusting(Pki.of(Profile.MODERN)),
                trusting(Pki.of(Profile.POST_QUANTUM)),
                inflating(Compression.ZSTD),
                inflating(Compression.ZLIB),
                signedAfterwards(pki, bare.subList(1, 6)));
    }

    private static FrameBuilder plain() {
        return Frame.builder().id("a").order(1).messageBytes(TEXT);
    }

    private static List<byte[]> concat(List<byte[]> first, List<byte[]> second) {
        return Stream.concat(first.stream(), second.stream()).toList();
    }

    private List<byte[]> sealed(Pki pki) {
        return Stream.of(
                        plain().sign(pki.ada())
                                .forServlet("payments")
                                .inReplyTo(request)
                                .confidentialReply(),
                        plain().profile(pki.profile())
                                .encryptTo(pki.bankRecipient())
                                .inReplyTo(request),
                        plain().sign(pki.ada())
                                .encryptTo(pki.bankRecipient())
                                .compress(Compression.ZSTD)
                                .frameIntegrity())
                .map(builder -> builder.build().encode())
                .toList();
    }

    private FrameOpener opener(Security.Builder security) {
        return FrameOpener.builder()
                .security(security.sharedKey(shared).build())
                .maxMessageSize(LIMIT)
                .build();
    }

    private static Frame decode(byte[] der) {
        Frame frame = Frame.decode(der);
        writesBack(der, () -> Rewriting.signed(frame, frame.signature).encode());
        must(() -> List.of(frame.toString(), frame.compression(), frame.isExpired(Instant.EPOCH), frame.signedEnd()));
        return frame;
    }

    private Parser trusting(Pki pki) {
        return opening(
                "opening under " + pki.profile(),
                sealed(pki),
                opener(pki.trusting().identity(pki.bank())));
    }

    private Parser opening(String name, List<byte[]> seeds, FrameOpener opener) {
        return Parser.of(
                name,
                seeds,
                der -> {
                    OpenedFrame opened = open(opener, decode(der));
                    // The fuzzer has no key, so whatever a trusted signer is said to have sent must be a seed's
                    // message.
                    if (opened.provenance().signer().isPresent()) {
                        assertThat(opened.messageBytes()).isEqualTo(TEXT);
                        assertThat(opened.frame().order()).isOne();
                    }
                },
                DerException.class,
                FrameException.class);
    }

    /** Once a frame has been decoded, opening it may throw nothing but a {@link FrameException}. */
    private OpenedFrame open(FrameOpener opener, Frame frame) {
        OpenedFrame opened;
        try {
            opened = opener.open(frame);
        } catch (DerException e) {
            throw new AssertionError("Opening threw a DerException", e);
        }
        Provenance provenance = opened.provenance();
        must(() -> Arrays.asList(
                provenance.toString(), provenance.answers(request), provenance.detachedSignature(), opened.replyKey()));
        assertThat(opened.messageBytes().length).isLessThanOrEqualTo(LIMIT);
        return opened;
    }

    private static Parser inflating(Compression compression) {
        List<byte[]> seeds = Stream.of(TEXT, new byte[0], new byte[100_000])
                .map(plain -> Compressors.compress(compression, Slice.of(plain)).copy())
                .toList();
        return Parser.of(
                "inflating " + compression,
                seeds,
                packed -> assertThat(Compressors.inflate(compression, Slice.of(packed), LIMIT, MemoryGrant.ANY)
                                .length())
                        .isLessThanOrEqualTo(LIMIT),
                FrameException.class);
    }

    /** Gets behind the signature, as a trusted sender of nonsense would. */
    private Parser signedAfterwards(Pki pki, List<byte[]> seeds) {
        FrameOpener opener = opener(pki.trusting().identity(pki.bank()));
        return Parser.of(
                "signed afterwards",
                seeds,
                der -> {
                    Frame unsigned = Rewriting.signed(decode(der), null);
                    Frame signed = FrameFormat.withSignature(
                            unsigned,
                            FrameSignatures.draft(
                                            unsigned, pki.ada(), pki.profile().digest(), Purpose.NONE, true, List.of())
                                    .sign());
                    open(opener, signed);
                },
                DerException.class,
                FrameException.class);
    }
}
