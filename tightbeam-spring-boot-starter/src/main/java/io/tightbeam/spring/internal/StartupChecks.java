package io.tightbeam.spring.internal;

import io.tightbeam.servlet.Servlet;
import io.tightbeam.spring.AppliesTo;
import io.tightbeam.spring.Worker;
import io.tightbeam.spring.internal.client.Clients;
import io.tightbeam.spring.internal.properties.Keys;
import io.tightbeam.spring.internal.properties.UnknownProperties;
import io.tightbeam.spring.internal.server.Servlets;
import io.tightbeam.spring.internal.server.WorkerBean;
import java.lang.annotation.Annotation;
import java.util.Collection;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.beans.factory.SmartInitializingSingleton;
import org.springframework.boot.context.properties.ConfigurationProperties;

/** Reports declarations that would otherwise have no effect, once every name is known. */
public final class StartupChecks implements SmartInitializingSingleton {
    private static final Logger LOG = LoggerFactory.getLogger(StartupChecks.class);

    private final Setup setup;
    private final Servlets servlets;
    private final Clients clients;

    public StartupChecks(Setup setup, Servlets servlets, Clients clients) {
        this.setup = setup;
        this.servlets = servlets;
        this.clients = clients;
    }

    @Override
    public void afterSingletonsInstantiated() {
        Beans beans = setup.beans();
        List<String> servletNames = servlets.all().stream().map(Servlet::name).toList();
        List<String> workerNames =
                WorkerBean.findAll(beans).stream().map(WorkerBean::name).toList();
        // Creating every policy shows those whose annotation the declared type hides, even under lazy initialization.
        setup.policies().beanNames().forEach(beans.factory()::getBean);
        servlets.all().forEach(servlet -> setup.strictNotice().see(servlet.requestType(), servlet.replyType()));
        refuseHidden(Worker.class);
        refuseHidden(AppliesTo.class);

        Map<PolicyScope, Collection<String>> known = new EnumMap<>(PolicyScope.class);
        known.put(PolicyScope.SERVLETS, servletNames);
        known.put(PolicyScope.WORKERS, workerNames);
        known.put(PolicyScope.CLIENTS, clients.names());
        known.put(PolicyScope.REPLIES, clients.names());
        beans.declaring(AppliesTo.class).forEach((bean, scope) -> check(bean, scope, known));

        // These may be meant for beans or modules that another profile or deployment has, so they only warn.
        warnOfUnused("servlets", setup.properties().servlets().keySet(), servletNames);
        warnOfUnused("workers", setup.properties().workers().keySet(), workerNames);
        List<String> prefixes = beans.declaring(ConfigurationProperties.class).values().stream()
                .map(ConfigurationProperties::prefix)
                .toList();
        for (String property : UnknownProperties.unclaimed(setup.environment(), prefixes)) {
            LOG.warn("Property {} has no effect: it is misspelt, or its module is not on the class path", property);
        }
    }

    private void refuseHidden(Class<? extends Annotation> annotation) {
        Set<String> hidden = setup.beans().hiding(annotation).keySet();
        if (!hidden.isEmpty()) {
            throw new SetupException(
                    "Beans " + hidden + " are declared with a type that hides their @" + annotation.getSimpleName(),
                    "Make the @Bean method return the annotated class, or put the annotation on the method");
        }
    }

    private void check(String bean, AppliesTo scope, Map<PolicyScope, Collection<String>> known) {
        if (known.keySet().stream().allMatch(site -> site.namesIn(scope).isEmpty())) {
            throw new SetupException(
                    "@AppliesTo on bean '" + bean + "' names nothing",
                    "Name servlets, workers or clients, or remove it to apply the bean to every servlet");
        }
        known.forEach((site, names) -> site.namesIn(scope).forEach(name -> check(bean, site, name, names)));
    }

    private void check(String bean, PolicyScope site, String name, Collection<String> names) {
        String subject = "@AppliesTo on bean '" + bean + "' names '" + name + "' under " + site.label();
        if (site.kinds().stream().noneMatch(kind -> setup.beans().factory().isTypeMatch(bean, kind))) {
            throw new SetupException(
                    subject + ", which take only "
                            + site.kinds().stream().map(Class::getSimpleName).toList(),
                    "Remove the name, or make the bean one of those");
        }
        if (!name.equals(PolicyScope.ALL) && !names.contains(name)) {
            throw new SetupException(subject + ", but there are only " + names, "Correct the name");
        }
    }

    private static void warnOfUnused(String section, Set<String> keys, List<String> names) {
        for (String key : keys) {
            if (names.stream().noneMatch(name -> Keys.match(key, name))) {
                LOG.warn(
                        "Properties under tightbeam.{}.{} have no effect: the {} are {}", section, key, section, names);
            }
        }
    }
}
