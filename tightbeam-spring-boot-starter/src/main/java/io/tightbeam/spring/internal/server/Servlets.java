package io.tightbeam.spring.internal.server;

import io.tightbeam.servlet.ExceptionMapper;
import io.tightbeam.servlet.Servlet;
import io.tightbeam.servlet.ServletBuilder;
import io.tightbeam.servlet.ServletInterceptor;
import io.tightbeam.servlet.WorkerRef;
import io.tightbeam.spring.TightbeamServlet;
import io.tightbeam.spring.internal.Beans;
import io.tightbeam.spring.internal.Carrier;
import io.tightbeam.spring.internal.Policies;
import io.tightbeam.spring.internal.PolicyScope;
import io.tightbeam.spring.internal.Setup;
import io.tightbeam.spring.internal.SetupException;
import io.tightbeam.spring.internal.Signature;
import io.tightbeam.spring.internal.properties.Keys;
import io.tightbeam.spring.internal.properties.Section;
import io.tightbeam.transport.FrameInterceptor;
import io.tightbeam.transport.GatePolicy;
import io.tightbeam.transport.internal.call.ServletNames;
import java.util.Collection;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;
import org.springframework.aop.framework.AopProxyUtils;
import org.springframework.util.ClassUtils;

/** The application's servlets: annotated beans, named workers and {@link Servlet} beans, with their settings. */
public final class Servlets {
    private final Setup setup;
    private final MessageValidation validation;
    private @Nullable Map<String, Servlet> byBean;

    public Servlets(Setup setup, MessageValidation validation) {
        this.setup = setup;
        this.validation = validation;
    }

    /** Returns the servlets. It must first be called once the singletons exist, by the thread that made them. */
    public Collection<Servlet> all() {
        return byBean().values();
    }

    Set<String> beanNames() {
        return byBean().keySet();
    }

    static String checkName(String name, String bean) {
        try {
            return ServletNames.check(name);
        } catch (IllegalArgumentException e) {
            throw new SetupException(
                    "Bean '" + bean + "' has no usable name. " + e.getMessage(), "Give one in its annotation", e);
        }
    }

    private Map<String, Servlet> byBean() {
        if (byBean == null) {
            Map<String, Servlet> found = discover();
            Map<String, String> owners = new HashMap<>();
            found.forEach((bean, servlet) -> {
                String other = owners.putIfAbsent(servlet.name(), bean);
                if (other != null) {
                    throw new SetupException(
                            "Beans '" + other + "' and '" + bean + "' both claim the servlet name '" + servlet.name()
                                    + "'",
                            "Rename one");
                }
            });
            found.replaceAll((bean, servlet) -> servlet.with(builder -> configure(servlet, builder)));
            byBean = found;
        }
        return byBean;
    }

    private Map<String, Servlet> discover() {
        Beans beans = setup.beans();
        Map<String, Servlet> found = new LinkedHashMap<>();
        Map<String, TightbeamServlet> annotated = beans.declaring(TightbeamServlet.class);
        annotated.putAll(beans.hiding(TightbeamServlet.class));
        annotated.forEach((bean, annotation) -> found.put(bean, ofHandler(bean, annotation)));
        for (WorkerBean worker : WorkerBean.findAll(beans)) {
            if (worker.endpoint()) {
                found.put(worker.refBean(), ofWorker(worker));
            }
        }
        beans.named(Servlet.class)
                .forEach(bean -> found.put(bean, beans.factory().getBean(bean, Servlet.class)));
        return found;
    }

    private Servlet ofHandler(String bean, TightbeamServlet annotation) {
        Object instance = setup.beans().factory().getBean(bean);
        HandlerMethod handler =
                HandlerMethod.find(bean, ClassUtils.getUserClass(AopProxyUtils.ultimateTargetClass(instance)));
        ServletBuilder<Object, Object> builder = builder(checkName(annotation.name(), bean), handler.signature());
        if (handler.nonBlocking()) {
            builder.nonBlocking();
        }
        if (annotation.idempotent()) {
            builder.idempotent();
        }
        if (annotation.ordered()) {
            builder.ordered();
        }
        if (annotation.replayChecked()) {
            builder.replayChecked();
        }
        HandlerMethod.Bound bound = handler.bindTo(instance);
        Carrier in = handler.signature().in();
        Carrier out = handler.signature().out();
        if (out.isStream()) {
            return builder.handleDuplex((all, exchange) -> out.toFlow(bound.invoke(in.fromFlow(all), exchange)));
        }
        if (in.isStream()) {
            return builder.handleStream(
                    (all, exchange) -> out.toStage(bound.invoke(in.fromFlow(all), exchange), exchange));
        }
        return out == Carrier.NONE
                ? builder.handle(bound::invoke)
                : builder.handleAsync((message, exchange) -> out.toStage(bound.invoke(message, exchange), exchange));
    }

    @SuppressWarnings("unchecked")
    private Servlet ofWorker(WorkerBean worker) {
        WorkerRef<Object, Object> ref = setup.beans().factory().getBean(worker.refBean(), WorkerRef.class);
        return builder(worker.name(), worker.handler().signature())
                .nonBlocking()
                .handleAsync((message, exchange) -> {
                    CompletableFuture<Object> result = ref.relay(message);
                    exchange.onCancel(() -> result.cancel(false));
                    return result;
                });
    }

    @SuppressWarnings("unchecked")
    private static ServletBuilder<Object, Object> builder(String name, Signature signature) {
        return Servlet.builder(name, (Class<Object>) signature.request().toClass(), (Class<Object>)
                signature.reply().toClass());
    }

    private void configure(Servlet servlet, ServletBuilder<?, ?> builder) {
        String name = servlet.name();
        Keys.find(setup.properties().servlets(), name).ifPresent(properties -> {
            Section section = new Section("tightbeam.servlets." + name);
            section.set("port", properties.port(), builder::port);
            if (properties.replayChecked()) {
                builder.replayChecked();
            }
            section.set("rate-limit", properties.rateLimit(), limit -> builder.gate(limit.toGate()));
            section.set(
                    "restart",
                    properties.restart(),
                    restart -> restart.toPolicy().ifPresent(policy -> {
                        if (!servlet.isIdempotent()) {
                            throw new IllegalArgumentException(
                                    "it runs calls twice, but the servlet is not declared idempotent");
                        }
                        builder.restart(policy);
                    }));
        });
        Policies policies = setup.policies();
        policies.scoped(GatePolicy.class, PolicyScope.SERVLETS, name).forEach(builder::gate);
        validation.receptorFor(servlet.requestType()).ifPresent(builder::receptor);
        policies.receptors(PolicyScope.SERVLETS, name, servlet.requestType()).forEach(builder::receptor);
        List<ExceptionMapper> mappers = policies.scoped(ExceptionMapper.class, PolicyScope.SERVLETS, name);
        if (!mappers.isEmpty()) {
            builder.interceptor(new ScopedMappers(mappers));
        }
        policies.scoped(ServletInterceptor.class, PolicyScope.SERVLETS, name).forEach(builder::interceptor);
        policies.scoped(FrameInterceptor.class, PolicyScope.SERVLETS, name).forEach(builder::frameInterceptor);
    }
}
