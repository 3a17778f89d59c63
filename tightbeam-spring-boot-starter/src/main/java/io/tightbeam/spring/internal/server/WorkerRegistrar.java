package io.tightbeam.spring.internal.server;

import io.tightbeam.servlet.WorkerRef;
import io.tightbeam.spring.Worker;
import io.tightbeam.spring.internal.Beans;
import io.tightbeam.spring.internal.Setup;
import io.tightbeam.spring.internal.Signature;
import org.springframework.beans.factory.annotation.Qualifier;
import org.springframework.beans.factory.support.AutowireCandidateQualifier;
import org.springframework.beans.factory.support.BeanDefinitionRegistry;
import org.springframework.beans.factory.support.BeanDefinitionRegistryPostProcessor;
import org.springframework.beans.factory.support.RootBeanDefinition;
import org.springframework.core.ResolvableType;

/** Defines a {@link WorkerRef} bean for each {@link Worker}, typed so that it can be injected by its generics. */
public record WorkerRegistrar(Beans beans) implements BeanDefinitionRegistryPostProcessor {
    @Override
    public void postProcessBeanDefinitionRegistry(BeanDefinitionRegistry registry) {
        for (WorkerBean worker : WorkerBean.findAll(beans)) {
            if (beans.named(WorkerRef.class).contains(worker.refBean())) {
                continue;
            }
            Signature signature = worker.handler().signature();
            RootBeanDefinition definition = new RootBeanDefinition(WorkerRef.class);
            definition.setTargetType(
                    ResolvableType.forClassWithGenerics(WorkerRef.class, signature.request(), signature.reply()));
            definition.setInstanceSupplier(() -> worker.build(beans.factory().getBean(Setup.class)));
            definition.addQualifier(new AutowireCandidateQualifier(Qualifier.class, worker.name()));
            registry.registerBeanDefinition(worker.refBean(), definition);
        }
    }
}
