package io.tightbeam.semp.tempus;

import static java.nio.charset.StandardCharsets.US_ASCII;

import io.tightbeam.crypto.DigestAlgorithm;
import io.tightbeam.semp.Term;
import io.tightbeam.semp.internal.net.Endpoints;
import io.tightbeam.semp.internal.net.Fields;
import io.tightbeam.transport.internal.call.Address;
import java.util.HexFormat;

/** What the network knows of a peer. Its address is the one part that nobody signs. */
record Descriptor(String id, byte[] key, Address location, Token token) implements TempusPeer {
    static final int MAX_ADDRESS = 261;

    private static final int ID_LENGTH = 64;

    static String idOf(byte[] key) {
        return HexFormat.of().formatHex(DigestAlgorithm.SHA_512.digest(key));
    }

    static Descriptor read(Fields fields) {
        return new Descriptor(
                HexFormat.of().formatHex(fields.exactly(4).bytes("id", ID_LENGTH, ID_LENGTH)),
                fields.bytes("pub", Token.KEY_LENGTH, Token.KEY_LENGTH),
                readAddress(fields),
                Token.read(fields.bytes("token", 0, Token.MAX_LENGTH)));
    }

    static Address readAddress(Fields fields) {
        try {
            return Endpoints.toDial(new String(fields.bytes("addr", 1, MAX_ADDRESS), US_ASCII));
        } catch (IllegalArgumentException e) {
            throw Fields.invalid("addr");
        }
    }

    Term toTerm() {
        return Fields.empty()
                .with("id", HexFormat.of().parseHex(id))
                .with("pub", key)
                .with("addr", address())
                .with("token", token.bytes())
                .term();
    }

    @Override
    public PeerType type() {
        return token.type();
    }

    @Override
    public String address() {
        return location.toString();
    }

    @Override
    public String toString() {
        return type() + " at " + location;
    }
}
