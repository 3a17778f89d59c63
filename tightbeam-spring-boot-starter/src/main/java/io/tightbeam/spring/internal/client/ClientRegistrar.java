package io.tightbeam.spring.internal.client;

import static java.util.Objects.requireNonNull;

import io.tightbeam.spring.TightbeamClient;
import io.tightbeam.spring.TightbeamServlet;
import io.tightbeam.spring.Worker;
import io.tightbeam.spring.internal.Beans;
import io.tightbeam.spring.internal.SetupException;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import org.springframework.beans.factory.annotation.AnnotatedBeanDefinition;
import org.springframework.beans.factory.support.BeanDefinitionRegistry;
import org.springframework.beans.factory.support.BeanDefinitionRegistryPostProcessor;
import org.springframework.beans.factory.support.RootBeanDefinition;
import org.springframework.boot.autoconfigure.AutoConfigurationPackages;
import org.springframework.context.annotation.ClassPathScanningCandidateComponentProvider;
import org.springframework.core.annotation.AnnotatedElementUtils;
import org.springframework.core.env.Environment;
import org.springframework.core.io.ResourceLoader;
import org.springframework.core.type.filter.AnnotationTypeFilter;
import org.springframework.util.ClassUtils;

/** Defines a bean for each {@link TightbeamClient} interface in the auto-configuration packages. */
public record ClientRegistrar(Beans beans, Environment environment, ResourceLoader resources)
        implements BeanDefinitionRegistryPostProcessor {
    private static final String CLIENT_NAME = TightbeamClient.class.getName();

    /** Returns the clients that the registered interfaces call through. */
    static List<String> clientNames(Beans beans) {
        return Arrays.stream(beans.factory().getBeanDefinitionNames())
                .map(bean -> (String) beans.factory().getBeanDefinition(bean).getAttribute(CLIENT_NAME))
                .filter(Objects::nonNull)
                .toList();
    }

    @Override
    public void postProcessBeanDefinitionRegistry(BeanDefinitionRegistry registry) {
        if (!AutoConfigurationPackages.has(beans.factory())) {
            return;
        }
        ClassPathScanningCandidateComponentProvider scanner = scanner(registry);
        // Every interface is judged before any is defined, or one that extends another would pass for its replacement.
        List<Class<?>> types = AutoConfigurationPackages.get(beans.factory()).stream()
                .flatMap(base -> scanner.findCandidateComponents(base).stream())
                .<Class<?>>map(found -> ClassUtils.resolveClassName(
                        requireNonNull(found.getBeanClassName()),
                        beans.factory().getBeanClassLoader()))
                .distinct()
                .filter(type -> beans.named(type).stream().allMatch(this::isServerSide))
                .toList();
        List<RootBeanDefinition> definitions = types.stream().map(this::define).toList();
        definitions.forEach(definition ->
                registry.registerBeanDefinition(definition.getBeanClass().getName(), definition));
    }

    /** A servlet may implement the interface that its callers use; that is no replacement for the client. */
    private boolean isServerSide(String bean) {
        return beans.declared(bean, TightbeamServlet.class).isPresent()
                || beans.declared(bean, Worker.class).isPresent();
    }

    private <T> RootBeanDefinition define(Class<T> type) {
        if (!type.isInterface() || type.isSealed()) {
            throw new SetupException(
                    type.getName() + " has @TightbeamClient but is not an open interface", "Make it a plain interface");
        }
        TightbeamClient annotation =
                requireNonNull(AnnotatedElementUtils.findMergedAnnotation(type, TightbeamClient.class));
        RootBeanDefinition definition = new RootBeanDefinition(
                type, () -> ClientProxy.create(type, annotation, beans.factory().getBean(Clients.BEAN, Clients.class)));
        definition.setAttribute(CLIENT_NAME, annotation.name());
        definition.setDependsOn(Clients.BEAN);
        definition.setPrimary(!beans.named(type).isEmpty());
        // Creating it checks its methods, which should not wait for the first call.
        definition.setLazyInit(false);
        return definition;
    }

    private ClassPathScanningCandidateComponentProvider scanner(BeanDefinitionRegistry registry) {
        ClassPathScanningCandidateComponentProvider scanner =
                new ClassPathScanningCandidateComponentProvider(false, environment) {
                    @Override
                    protected boolean isCandidateComponent(AnnotatedBeanDefinition candidate) {
                        return !candidate.getMetadata().isAnnotation();
                    }

                    @Override
                    protected BeanDefinitionRegistry getRegistry() {
                        return registry;
                    }
                };
        scanner.setResourceLoader(resources);
        scanner.addIncludeFilter(new AnnotationTypeFilter(TightbeamClient.class));
        return scanner;
    }
}
