package io.tightbeam.transport.internal.handshake;

import io.tightbeam.crypto.Profile;
import io.tightbeam.testing.Pki;
import io.tightbeam.testing.fuzz.FuzzTarget;
import io.tightbeam.testing.fuzz.Parser;
import java.security.GeneralSecurityException;
import java.util.ArrayList;
import java.util.List;

class HandshakesFuzzTest extends FuzzTarget {
    @Override
    protected List<Parser> parsers() throws GeneralSecurityException {
        List<Parser> parsers = new ArrayList<>();
        for (Profile profile : List.of(Profile.DEFAULT, Profile.MODERN)) {
            for (String handshake : StandardHandshakes.NAMES) {
                parsers.addAll(new FuzzedEnds(handshake, Pki.of(profile)).parsers());
            }
        }
        return parsers;
    }
}
