package io.tightbeam.frame;

import static java.util.Objects.requireNonNull;

import io.tightbeam.crypto.DigestAlgorithm;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Follows a chain of frames linked by {@link Frame#previousFrame()}, one frame at a time.
 *
 * <p>It keeps the last frame and the digests of up to 4,096 before it, so a chain of any length takes bounded memory; a
 * fork from further back shows as a gap. Not safe for concurrent use.
 */
public final class FrameChain {
    private static final int HISTORY = 4096;
    private static final DigestInfo NO_PARENT = DigestInfo.of(DigestAlgorithm.SHA_256, new byte[0]);

    /** How a frame relates to the chain. Only {@link #LINKED} extends it. */
    public enum Link {
        /** The frame follows the last one. */
        LINKED,
        /** The chain already holds this very frame. */
        DUPLICATE,
        /** The chain already holds a different frame in this place. */
        FORK,
        /** The frame follows one that the chain lacks: frames are missing, or the last one was altered. */
        GAP,
        /** The frame fails its own proofs, is unsigned after a signed one, or its order leaves no room for a missing frame, so the last was altered. */
        TAMPERED,
        /** The frame names the last one but its order is not higher. */
        OUT_OF_ORDER
    }

    private final FrameOpener opener;

    /** For each recent link, the digest of the frame that made it. */
    private final Map<DigestInfo, DigestInfo> children = new LinkedHashMap<>();

    private @Nullable Frame head;

    /** Creates an empty chain, whose first frame must have no previous one. */
    public FrameChain() {
        this(FrameOpener.defaults());
    }

    /** Creates an empty chain that checks each frame's proofs with {@code opener}. */
    public FrameChain(FrameOpener opener) {
        this.opener = requireNonNull(opener, "opener");
    }

    /** Takes {@code frame} on trust as the last of the chain, to start in the middle or carry on past a gap. */
    public FrameChain resumeAt(Frame frame) {
        children.put(frame.previousFrame().orElse(NO_PARENT), frame.digest(DigestAlgorithm.SHA_256));
        if (children.size() > HISTORY) {
            children.remove(children.keySet().iterator().next());
        }
        head = frame;
        return this;
    }

    /** Returns the last frame of the chain. */
    public Optional<Frame> head() {
        return Optional.ofNullable(head);
    }

    /**
     * Adds {@code frame} if it follows the last one, and says how it relates either way.
     *
     * @throws FrameException if the frame cannot be judged, because it uses an unknown algorithm or is too large
     */
    public Link append(Frame frame) {
        Link link = isIntact(frame) ? relate(frame) : Link.TAMPERED;
        if (link == Link.LINKED) {
            resumeAt(frame);
        }
        return link;
    }

    private boolean isIntact(Frame frame) {
        try {
            opener.open(frame);
            return true;
        } catch (FrameException e) {
            return switch (e.fault()) {
                case NO_KEY -> true;
                case FRAME_MISMATCH,
                        MESSAGE_MISMATCH,
                        BAD_COMPRESSION,
                        BAD_SIGNATURE,
                        UNTRUSTED_SIGNER,
                        UNDECRYPTABLE -> false;
                default -> throw e;
            };
        }
    }

    private Link relate(Frame frame) {
        DigestInfo parent = frame.metadata.previousFrame();
        if (head == null) {
            return parent == null ? Link.LINKED : Link.GAP;
        }
        if (parent != null && parent.equals(head.digest(opener.algorithmOf(parent)))) {
            // Otherwise anyone could replace the rest of a signed chain by leaving the signatures off.
            if (head.isSigned() && !frame.isSigned()) {
                return Link.TAMPERED;
            }
            return Long.compareUnsigned(frame.order(), head.order()) > 0 ? Link.LINKED : Link.OUT_OF_ORDER;
        }
        DigestInfo sibling = children.get(parent == null ? NO_PARENT : parent);
        if (sibling != null) {
            return sibling.equals(frame.digest(DigestAlgorithm.SHA_256)) ? Link.DUPLICATE : Link.FORK;
        }
        if (parent == null) {
            return Link.FORK;
        }
        return frame.order() == head.order() + 1 ? Link.TAMPERED : Link.GAP;
    }
}
