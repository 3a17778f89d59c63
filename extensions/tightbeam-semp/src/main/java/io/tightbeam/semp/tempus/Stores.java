package io.tightbeam.semp.tempus;

import static java.util.Objects.requireNonNull;

import io.tightbeam.crypto.internal.Entropy;
import io.tightbeam.semp.internal.net.Fields;
import io.tightbeam.semp.internal.net.Refusal;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;

/** A node's three views, and its answers from them. Thread-safe. */
final class Stores {
    private final Map<PeerType, View> views = new EnumMap<>(PeerType.class);

    Stores(String self, Map<PeerType, StoreSettings> settings, Predicate<Descriptor> current) {
        settings.forEach((type, own) -> views.put(type, new View(self, own, current, Entropy.RANDOM)));
    }

    View of(PeerType type) {
        return requireNonNull(views.get(type));
    }

    /** Adds a peer that has just been admitted. */
    void meet(Descriptor peer) {
        of(peer.type()).add(List.of(new Entry(peer, 0)));
    }

    /** Returns the reply to a {@code shuffle} or a {@code sample}, or throws {@link Refusal}. */
    Fields answer(Door.Session session, Fields request) {
        PeerType store = PeerType.read(request.exactly(3), "store");
        Descriptor asker = session.peer();
        if (request.is("shuffle")) {
            List<Entry> offer = Entry.read(request, store, session.own().verifier());
            return Entry.message("shuffle_reply", store, of(store).answer(asker.id(), offer));
        }
        int count = (int) request.expect("sample").integer("n", 1, StoreSettings.MAX_SHUFFLE_LENGTH);
        List<Entry> sample = of(store).sample(count, asker.id());
        if (session.own().self().type() == PeerType.SENTINEL) {
            meet(asker);
        }
        return Entry.message("sample_reply", store, sample);
    }
}
