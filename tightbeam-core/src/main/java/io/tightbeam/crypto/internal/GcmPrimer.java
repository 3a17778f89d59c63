package io.tightbeam.crypto.internal;

import io.tightbeam.crypto.AeadAlgorithm;
import java.security.GeneralSecurityException;
import java.util.concurrent.atomic.AtomicBoolean;

/**
 * Gets AES-GCM compiled early. HotSpot uses the processor's instructions for it only after some thousands of calls, and
 * until then it is tens of times slower. Records are few and large, so real traffic would take many seconds to get there.
 */
final class GcmPrimer {
    private static final int ROUNDS = 20_000;
    private static final int SIZE = 48;
    private static final AtomicBoolean STARTED = new AtomicBoolean();

    private GcmPrimer() {}

    /** Spends about a tenth of a second on a thread of its own, once in a process's life. */
    static void start() {
        if (!STARTED.get() && STARTED.compareAndSet(false, true)) {
            Thread thread = new Thread(null, GcmPrimer::run, "tightbeam-gcm-primer", 0, false);
            thread.setDaemon(true);
            thread.start();
        }
    }

    private static void run() {
        byte[] material = new byte[Aead.materialLength(AeadAlgorithm.AES_256_GCM)];
        Aead sealing = new Aead(AeadAlgorithm.AES_256_GCM, material);
        Aead opening = new Aead(AeadAlgorithm.AES_256_GCM, material);
        byte[] none = {};
        byte[] plain = new byte[SIZE];
        byte[] sealed = new byte[SIZE + Aead.TAG_LENGTH];
        try {
            for (int i = 0; i < ROUNDS; i++) {
                sealing.seal(none, plain, 0, SIZE - i % 2, sealed, 0);
                opening.open(none, sealed, 0, sealed.length - i % 2, plain);
            }
        } catch (GeneralSecurityException e) {
            throw new IllegalStateException("AES-GCM does not open what it sealed", e);
        }
    }
}
