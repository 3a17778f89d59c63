package io.tightbeam.spring.internal.server;

import io.tightbeam.servlet.WorkerRef;
import io.tightbeam.spring.internal.Setup;
import io.tightbeam.transport.Deadline;
import java.util.List;
import org.springframework.beans.factory.SmartInitializingSingleton;
import org.springframework.context.SmartLifecycle;

/**
 * Waits for the workers' queues to empty when the context stops. It leaves them open, for a restart and for beans that
 * stop later; each closes when its bean is destroyed.
 */
public final class WorkerLifecycle implements SmartLifecycle, SmartInitializingSingleton {
    public static final String BEAN = "tightbeamWorkerLifecycle";

    /** After a web server, whose requests may use workers too, and before task executors. */
    private static final int PHASE = DEFAULT_PHASE - 3072;

    private final Setup setup;
    private volatile boolean running;

    public WorkerLifecycle(Setup setup) {
        this.setup = setup;
    }

    /** Returns every worker, those that the application built itself included. */
    public List<WorkerRef<?, ?>> workers() {
        return setup.beans().named(WorkerRef.class).stream()
                .<WorkerRef<?, ?>>map(name -> setup.beans().factory().getBean(name, WorkerRef.class))
                .toList();
    }

    @Override
    public void afterSingletonsInstantiated() {
        List<String> names = setup.beans().named(WorkerRef.class);
        names.forEach(setup.beans().factory()::getBean);
        setup.beans().nestWithinDependencies(BEAN, names);
    }

    @Override
    public void start() {
        running = true;
    }

    @Override
    public void stop() {
        running = false;
        Deadline deadline = Deadline.after(setup.properties().server().drainTimeout());
        List<WorkerRef<?, ?>> workers = workers();
        // A worker may relay to one that was already seen idle. Each pass settles one more link of such a chain.
        for (int pass = 0; pass < workers.size(); pass++) {
            workers.forEach(worker -> worker.awaitIdle(deadline.remaining()));
        }
    }

    @Override
    public boolean isRunning() {
        return running;
    }

    @Override
    public int getPhase() {
        return PHASE;
    }
}
