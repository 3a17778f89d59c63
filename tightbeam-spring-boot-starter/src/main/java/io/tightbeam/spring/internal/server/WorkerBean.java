package io.tightbeam.spring.internal.server;

import io.tightbeam.servlet.WorkerBuilder;
import io.tightbeam.servlet.WorkerRef;
import io.tightbeam.spring.Worker;
import io.tightbeam.spring.internal.Beans;
import io.tightbeam.spring.internal.PolicyScope;
import io.tightbeam.spring.internal.Setup;
import io.tightbeam.spring.internal.SetupException;
import io.tightbeam.spring.internal.Signature;
import io.tightbeam.spring.internal.TypedReceptor;
import io.tightbeam.spring.internal.properties.Keys;
import io.tightbeam.spring.internal.properties.Section;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import org.springframework.util.StringUtils;

/**
 * A bean that is a {@link Worker}.
 *
 * @param endpoint whether it is also a servlet
 */
public record WorkerBean(String bean, String name, boolean endpoint, Class<?> type) {
    public static List<WorkerBean> findAll(Beans beans) {
        Map<String, WorkerBean> workers = new LinkedHashMap<>();
        beans.declaring(Worker.class).forEach((bean, annotation) -> {
            Class<?> type = beans.declaredType(bean).toClass();
            boolean named = !annotation.name().isEmpty();
            // Imported and nested classes get bean names that are no use in a property or a qualifier.
            String fallback = bean.matches("[\\w-]+") ? bean : StringUtils.uncapitalizeAsProperty(type.getSimpleName());
            WorkerBean worker = new WorkerBean(bean, named ? annotation.name() : fallback, named, type);
            WorkerBean other = workers.putIfAbsent(worker.name(), worker);
            if (other != null) {
                throw new SetupException(
                        "Beans '" + other.bean() + "' and '" + bean + "' are both the worker '" + worker.name() + "'",
                        "Rename one");
            }
        });
        return List.copyOf(workers.values());
    }

    /** Returns the name of the bean that is its {@link WorkerRef}. */
    String refBean() {
        return name + "Ref";
    }

    HandlerMethod handler() {
        HandlerMethod handler = HandlerMethod.find(bean, type);
        if (handler.signature().extra() || !handler.signature().isPlain() || handler.nonBlocking()) {
            throw new SetupException(
                    "Handler " + Signature.describe(handler.method())
                            + " is a worker's, which has no Exchange and finishes one message at a time on its own thread",
                    "Take the message alone, return the result itself and leave out nonBlocking");
        }
        return handler;
    }

    WorkerRef<Object, Object> build(Setup setup) {
        HandlerMethod handler = handler();
        HandlerMethod.Bound work = handler.bindTo(setup.beans().factory().getBean(bean));
        ContextCarrier carrier =
                setup.beans().factory().getBeanProvider(ContextCarrier.class).getIfAvailable();
        return carrier == null
                ? queue(setup, handler, message -> work.invoke(message, null), Function.identity())
                : new CarryingWorker(
                        queue(setup, handler, job -> job.work().call(), CarryingWorker.Job::message), work, carrier);
    }

    private <Q> WorkerRef<Q, Object> queue(
            Setup setup, HandlerMethod handler, WorkerRef.Work<Q, Object> work, Function<Q, Object> message) {
        WorkerBuilder<Q, Object> builder = WorkerRef.builder(Servlets.checkName(name, bean), work);
        builder.observations(setup.observations()).trace(setup.trace());
        setup.virtualThreads("tightbeam-worker-" + name).ifPresent(builder::threadFactory);
        Keys.find(setup.properties().workers(), name).ifPresent(properties -> {
            Section section = new Section("tightbeam.workers." + name);
            section.set("queue-capacity", properties.queueCapacity(), builder::queueCapacity);
            section.set("timeout", properties.timeout(), builder::timeout);
        });
        // Spring destroys a bean before those it depends on, so the queue closes while they still work.
        setup.beans().factory().registerDependentBean(bean, refBean());
        for (TypedReceptor receptor : setup.policies()
                .receptors(
                        PolicyScope.WORKERS, name, handler.signature().request().toClass())) {
            builder.receptor(queued -> receptor.evaluate(message.apply(queued)));
            setup.beans().factory().registerDependentBean(receptor.bean(), refBean());
        }
        return builder.build();
    }
}
