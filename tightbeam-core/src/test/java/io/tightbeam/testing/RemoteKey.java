package io.tightbeam.testing;

import io.tightbeam.crypto.AsyncDecrypter;
import io.tightbeam.crypto.AsyncSigner;
import io.tightbeam.crypto.Decrypter;
import io.tightbeam.crypto.Identity;
import io.tightbeam.crypto.Signer;
import java.security.GeneralSecurityException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Set;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.LinkedBlockingQueue;

/** A key service for tests. It answers on a thread of its own, and can be held back or taken down. */
public final class RemoteKey {
    public static final String OUTAGE = "the key service is down";

    /** The threads that have asked it for anything since it was made. */
    public final Set<Thread> callers = ConcurrentHashMap.newKeySet();

    /** While {@link #holding}, each request waits here until it is run. */
    public final BlockingQueue<Runnable> held = new LinkedBlockingQueue<>();

    public final Identity identity;
    public volatile boolean holding;
    public volatile boolean signerDown;
    public volatile boolean decrypterDown;

    /** Wraps the key of {@code local}, behind the asynchronous interfaces or the blocking ones. */
    public RemoteKey(Identity local, boolean async) {
        Signer signer = (message, digest) -> {
            check(signerDown);
            return local.signer().sign(message, digest);
        };
        Decrypter decrypter = share -> {
            check(decrypterDown);
            return local.decrypter().orElseThrow().sharedSecret(share);
        };
        AsyncSigner asyncSigner = (message, digest) -> later(() -> signer.sign(message, digest));
        AsyncDecrypter asyncDecrypter = share -> later(() -> decrypter.sharedSecret(share));
        identity = Identity.of(local.chain(), async ? asyncSigner : signer)
                .withKeyAgreement(local.keyAgreementChain(), async ? asyncDecrypter : decrypter);
        callers.clear();
    }

    private void check(boolean down) throws GeneralSecurityException {
        callers.add(Thread.currentThread());
        if (down) {
            throw new GeneralSecurityException(OUTAGE);
        }
    }

    private CompletionStage<byte[]> later(Callable<byte[]> work) {
        callers.add(Thread.currentThread());
        CompletableFuture<byte[]> answer = new CompletableFuture<>();
        Runnable task = () -> new Thread(
                        () -> {
                            try {
                                answer.complete(work.call());
                            } catch (Exception e) {
                                answer.completeExceptionally(e);
                            }
                        },
                        "key-service")
                .start();
        if (holding) {
            held.add(task);
        } else {
            task.run();
        }
        return answer.minimalCompletionStage();
    }

    /** Stops holding requests, and answers those that wait, the newest first. */
    public void release() {
        holding = false;
        List<Runnable> waiting = new ArrayList<>();
        held.drainTo(waiting);
        Collections.reverse(waiting);
        waiting.forEach(Runnable::run);
    }
}
