package io.tightbeam.rust.internal.cms;

import io.tightbeam.crypto.KeyAlgorithm;
import io.tightbeam.crypto.internal.Entropy;
import io.tightbeam.crypto.internal.keys.ParsedPrivateKey;

/** Where randomness comes from, so that a recorded session can be played again. */
public interface Fresh {
    Fresh RANDOM = new Fresh() {
        @Override
        public byte[] bytes(int length) {
            return Entropy.bytes(length);
        }

        @Override
        public ParsedPrivateKey key(KeyAlgorithm algorithm) {
            return ParsedPrivateKey.generate(algorithm);
        }
    };

    byte[] bytes(int length);

    ParsedPrivateKey key(KeyAlgorithm algorithm);
}
