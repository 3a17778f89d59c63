package io.tightbeam.semp.tempus;

import io.tightbeam.crypto.internal.Entropy;
import io.tightbeam.semp.internal.net.Fault;
import io.tightbeam.semp.internal.net.Fields;
import io.tightbeam.semp.internal.net.Refusal;
import io.tightbeam.transport.internal.call.Address;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;

/** Keeps one store fresh: it shuffles at each tick, and samples a sentinel to join and, now and then, to heal a split. */
final class Gossip {
    private static final int TICKS_BETWEEN_SAMPLES = 32;

    /** Failures that show a partner to be there, or that are this node's own. */
    private static final Set<Fault> NOT_DEATH = Set.of(Fault.KEY_ROTATED, Fault.NO_TOKEN, Fault.BUSY);

    private final PeerType type;
    private final StoreSettings settings;
    private final Stores stores;
    private final View view;
    private final Caller caller;
    private final List<Address> seeds;
    private final Pace shuffles;
    private final Pace samples;
    private boolean sampling;
    private boolean joined;
    private int turn = Entropy.RANDOM.nextInt();

    Gossip(PeerType type, StoreSettings settings, Stores stores, Caller caller, List<Address> seeds) {
        this.type = type;
        this.settings = settings;
        this.stores = stores;
        this.view = stores.of(type);
        this.caller = caller;
        this.seeds = seeds;
        this.shuffles = new Pace(settings.interval());
        this.samples = new Pace(settings.interval());
    }

    synchronized void tick(Membership.Pass own) {
        if (!sampling && (samples.isDue() || (joined && view.isEmpty()))) {
            sample(own.self());
        }
        if (shuffles.isDue() && !view.isEmpty()) {
            shuffles.rest(1);
            view.tick(own.self().type() == type ? own.self() : null)
                    .ifPresent(shuffle -> shuffle(shuffle, own.verifier()));
        }
    }

    private void shuffle(View.Shuffle shuffle, Verifier verifier) {
        caller.call(shuffle.partner(), Door.ALPN, session -> {
                    // The producer's key may have changed since the offer was drawn, and one stale entry voids it.
                    List<Entry> offer = shuffle.offer().stream()
                            .filter(entry -> session.own().verifier().isCurrent(entry.peer()))
                            .toList();
                    return ask(session, Entry.message("shuffle", type, offer), "shuffle_reply")
                            .thenAccept(reply -> view.complete(shuffle, session.peer(), reply));
                })
                .whenComplete((done, failure) -> {
                    if (failure != null) {
                        view.fail(
                                shuffle,
                                NOT_DEATH.contains(Refusal.of(failure).fault())
                                        && !verifier.hasExpired(shuffle.partner()));
                    }
                });
    }

    private void sample(Descriptor self) {
        List<Address> sentinels = Stream.concat(
                        seeds.stream(),
                        stores.of(PeerType.SENTINEL).peers().stream().map(Descriptor::location))
                .filter(address -> !address.equals(self.location()))
                .distinct()
                .toList();
        if (sentinels.isEmpty()) {
            sampled(false);
            return;
        }
        sampling = true;
        caller.call(sentinels.get(Math.floorMod(turn++, sentinels.size())), Door.ALPN, session -> {
                    if (session.peer().type() != PeerType.SENTINEL) {
                        throw Fault.ADMISSION_REFUSED.because("the node at a sentinel's address is of the type "
                                + session.peer().type());
                    }
                    stores.meet(session.peer());
                    return ask(
                                    session,
                                    Fields.message("sample")
                                            .withAtom("store", type.atom())
                                            .with("n", settings.shuffleLength()),
                                    "sample_reply")
                            .thenAccept(view::add);
                })
                .whenComplete((done, failure) -> sampled(failure == null));
    }

    private synchronized void sampled(boolean answered) {
        sampling = false;
        joined = answered && !view.isEmpty();
        if (joined) {
            samples.rest(TICKS_BETWEEN_SAMPLES);
        } else {
            samples.backOff();
        }
    }

    private CompletableFuture<List<Entry>> ask(Door.Session session, Fields request, String reply) {
        return session.write(request)
                .thenCompose(done -> session.read())
                .thenApply(answer ->
                        Entry.read(answer.expect(reply), type, session.own().verifier()));
    }
}
