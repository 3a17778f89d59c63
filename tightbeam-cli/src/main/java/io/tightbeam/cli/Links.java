package io.tightbeam.cli;

import static java.util.Objects.requireNonNull;

import io.tightbeam.cli.Inspection.Result;
import io.tightbeam.crypto.DigestAlgorithm;
import io.tightbeam.crypto.Security;
import io.tightbeam.frame.FrameChain;
import io.tightbeam.frame.FrameOpener;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;

/** Checks how the frames given relate: replies to their requests, and each frame of a chain to the one before. */
final class Links {
    private static final String CHAIN = "chain";

    private Links() {}

    static void check(List<Inspection> all, Keys keys) {
        all.stream().filter(Links::isReply).forEach(reply -> findRequest(reply, all));
        if (all.stream().allMatch(each -> each.frame.previousFrame().isEmpty())) {
            return;
        }
        // By order, since a shell lists 10.der before 2.der. The chain itself proves whether that order is true.
        List<Inspection> chained = all.stream()
                .filter(each -> each.frame.previousFrame().isPresent() || !isReply(each) || isParent(each, all))
                .sorted(Comparator.comparing(each -> each.frame.order(), Long::compareUnsigned))
                .toList();
        // Signers and ciphertexts have been judged already.
        Security plain = new Keys(null, null, null, keys.salt(), null, false).security();
        FrameChain chain = new FrameChain(FrameOpener.builder().security(plain).build());
        Inspection last = null;
        for (Inspection next : chained) {
            if (last == null) {
                boolean first = next.frame.previousFrame().isEmpty();
                next.add(
                        CHAIN,
                        first ? Result.OK : Result.UNCHECKED,
                        first ? "the chain starts here" : "the frame before this one is not among the files");
            } else if (next.failures().isEmpty()) {
                relate(chain.append(next.frame), next, last.name);
            }
            chain.resumeAt(next.frame);
            last = next;
        }
    }

    private static void relate(FrameChain.Link link, Inspection next, String last) {
        String detail = switch (link) {
            case LINKED -> "follows " + last;
            case DUPLICATE -> "the chain holds this frame twice";
            case FORK -> "another of the frames has the same place in the chain; give one chain at a time";
            case GAP, TAMPERED -> "does not follow " + last + ": that was altered, or a frame between is missing";
            case OUT_OF_ORDER -> "follows " + last + " but its order is not higher";
        };
        next.add(CHAIN, link == FrameChain.Link.LINKED ? Result.OK : Result.FAILED, detail);
    }

    private static boolean isReply(Inspection inspection) {
        return inspection.provenance != null && inspection.provenance.isReply();
    }

    private static boolean isParent(Inspection parent, List<Inspection> all) {
        return all.stream()
                .flatMap(each -> each.frame.previousFrame().stream())
                .anyMatch(link -> DigestAlgorithm.of(link.algorithm())
                        .map(parent.frame::digest)
                        .equals(Optional.of(link)));
    }

    private static void findRequest(Inspection reply, List<Inspection> all) {
        all.stream()
                .filter(each -> requireNonNull(reply.provenance).answers(each.frame))
                .findFirst()
                .ifPresentOrElse(
                        request -> reply.add("request", Result.OK, "this frame answers " + request.name),
                        () -> reply.add(
                                "request",
                                Result.UNCHECKED,
                                "this frame is a reply, and its request is not among the files"));
    }
}
