package io.tightbeam.transport.internal.handshake;

import io.tightbeam.crypto.Algorithm;
import io.tightbeam.crypto.Profile;
import io.tightbeam.der.DerReader;
import io.tightbeam.der.DerWriter;
import io.tightbeam.der.Oid;
import io.tightbeam.der.Tags;
import io.tightbeam.transport.ClientAuth;
import io.tightbeam.transport.internal.wire.MuxLimits;
import java.util.ArrayList;
import java.util.List;

/** The contents of the first two messages, which both encodings share. Unknown trailing fields are skipped. */
final class Hellos {
    static final int RANDOM_LENGTH = 32;

    private static final int MAX_PROFILES = 32;
    private static final ClientAuth[] CLIENT_AUTH = ClientAuth.values();

    private Hellos() {}

    /** A profile as the wire has it: the identifiers of its digest, cipher, signature, curve and KEM. */
    record Suite(List<Oid> oids) {
        static Suite of(Profile profile) {
            return new Suite(profile.algorithms().stream().map(Algorithm::oid).toList());
        }

        static Suite read(DerReader in) {
            int outer = in.enter(Tags.SEQUENCE);
            List<Oid> oids = new ArrayList<>();
            while (in.hasNext()) {
                oids.add(in.readOid());
            }
            in.exit(outer);
            return new Suite(oids);
        }

        void write(DerWriter out) {
            int sequence = out.begin(Tags.SEQUENCE);
            oids.forEach(out::writeOid);
            out.end(sequence);
        }
    }

    record Client(byte[] random, List<Suite> offers, MuxLimits limits) {
        static Client decode(byte[] body) {
            DerReader in = new DerReader(body);
            int outer = in.enter(Tags.SEQUENCE);
            byte[] random = readRandom(in);
            int list = in.enter(Tags.SEQUENCE);
            List<Suite> offers = new ArrayList<>();
            while (in.hasNext() && offers.size() < MAX_PROFILES) {
                offers.add(Suite.read(in));
            }
            in.exit(list);
            Client hello = new Client(random, offers, readLimits(in));
            skipRest(in, outer).expectEnd();
            return hello;
        }

        byte[] encode() {
            DerWriter out = new DerWriter(512);
            int sequence = out.begin(Tags.SEQUENCE);
            int list = out.writeOctets(random).begin(Tags.SEQUENCE);
            offers.stream().limit(MAX_PROFILES).forEach(offer -> offer.write(out));
            writeLimits(limits, out.end(list));
            return out.end(sequence).toByteArray();
        }
    }

    record Server(
            byte[] random, Suite choice, MuxLimits limits, ClientAuth clientAuth, byte[] curveKey, byte[] kemKey) {
        static Server decode(byte[] body) {
            DerReader in = new DerReader(body);
            int outer = in.enter(Tags.SEQUENCE);
            Server hello = new Server(
                    readRandom(in),
                    Suite.read(in),
                    readLimits(in),
                    readClientAuth(in),
                    in.readOctets(),
                    in.readOctets());
            skipRest(in, outer).expectEnd();
            return hello;
        }

        byte[] encode() {
            DerWriter out = new DerWriter(2048);
            int sequence = out.begin(Tags.SEQUENCE);
            choice.write(out.writeOctets(random));
            writeLimits(limits, out);
            out.writeEnumerated(clientAuth.ordinal()).writeOctets(curveKey).writeOctets(kemKey);
            return out.end(sequence).toByteArray();
        }
    }

    private static byte[] readRandom(DerReader in) {
        int at = in.position();
        byte[] random = in.readOctets();
        if (random.length != RANDOM_LENGTH) {
            throw in.errorAt(at, "A random must have " + RANDOM_LENGTH + " bytes");
        }
        return random;
    }

    private static ClientAuth readClientAuth(DerReader in) {
        int at = in.position();
        int number = in.readEnumerated();
        if (number < 0 || number >= CLIENT_AUTH.length) {
            throw in.errorAt(at, "Unknown demand for a client certificate");
        }
        return CLIENT_AUTH[number];
    }

    private static MuxLimits readLimits(DerReader in) {
        int outer = in.enter(Tags.SEQUENCE);
        MuxLimits limits = MuxLimits.clamped(in.readUnsignedLong(), in.readUnsignedLong(), in.readUnsignedLong());
        skipRest(in, outer);
        return limits;
    }

    private static void writeLimits(MuxLimits limits, DerWriter out) {
        int sequence = out.begin(Tags.SEQUENCE);
        out.writeLong(limits.streams())
                .writeLong(limits.chunkSize())
                .writeLong(limits.credit())
                .end(sequence);
    }

    private static DerReader skipRest(DerReader in, int outer) {
        while (in.hasNext()) {
            in.skip();
        }
        in.exit(outer);
        return in;
    }
}
