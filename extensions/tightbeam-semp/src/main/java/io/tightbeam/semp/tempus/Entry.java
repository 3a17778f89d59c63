package io.tightbeam.semp.tempus;

import io.tightbeam.semp.Term;
import io.tightbeam.semp.internal.net.Fault;
import io.tightbeam.semp.internal.net.Fields;
import io.tightbeam.semp.internal.net.Refusal;
import java.util.List;

/** A peer in a store, and how many ticks ago it was last heard from at first hand. */
record Entry(Descriptor peer, int age) {
    private static final int MAX_AGE = 65_535;

    Entry older() {
        return new Entry(peer, Math.min(MAX_AGE, age + 1));
    }

    /** Returns a {@code shuffle}, {@code shuffle_reply} or {@code sample_reply}. */
    static Fields message(String type, PeerType store, List<Entry> entries) {
        List<Term.MapOf> terms = entries.stream()
                .map(entry -> Fields.empty()
                        .with("age", entry.age)
                        .with("d", entry.peer.toTerm())
                        .term())
                .toList();
        return Fields.message(type).withAtom("store", store.atom()).with("entries", terms);
    }

    /** Returns the entries of such a message, every one verified for {@code store}, or throws {@link Refusal}. */
    static List<Entry> read(Fields message, PeerType store, Verifier verifier) {
        List<Term> terms = message.exactly(3).list("entries");
        if (PeerType.read(message, "store") != store || terms.size() > StoreSettings.MAX_SHUFFLE_LENGTH) {
            throw Fault.PROTOCOL_ERROR.because("the entries are for another store, or too many");
        }
        List<Entry> entries = terms.stream()
                .map(term -> Fields.of(term).exactly(2))
                .map(fields -> new Entry(Descriptor.read(fields.fields("d")), (int) fields.integer("age", 0, MAX_AGE)))
                .toList();
        for (Entry entry : entries) {
            if (entry.peer.type() != store) {
                throw Fault.ENTRY_REFUSED.because("the store of " + store + "s was offered another type");
            }
            verifier.verify(entry.peer, Fault.ENTRY_REFUSED);
        }
        return entries;
    }
}
