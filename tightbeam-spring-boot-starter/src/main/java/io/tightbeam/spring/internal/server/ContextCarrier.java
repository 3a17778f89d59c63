package io.tightbeam.spring.internal.server;

import java.util.concurrent.Callable;

/** Takes the caller's security context to a worker, keeping Spring Security, which may be absent, out of workers. */
public interface ContextCarrier {
    /** Returns {@code work} such that it runs, on any thread, under this thread's present context. */
    <T> Callable<T> carry(Callable<T> work);
}
