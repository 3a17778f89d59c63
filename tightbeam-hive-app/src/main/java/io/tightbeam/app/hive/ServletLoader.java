package io.tightbeam.app.hive;

import static java.util.Objects.requireNonNull;

import io.tightbeam.spring.TightbeamClient;
import io.tightbeam.spring.internal.SetupException;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Set;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.beans.factory.config.BeanDefinition;
import org.springframework.beans.factory.config.BeanDefinitionHolder;
import org.springframework.boot.autoconfigure.AutoConfigurationExcludeFilter;
import org.springframework.boot.autoconfigure.AutoConfigurationPackages;
import org.springframework.boot.context.properties.bind.Binder;
import org.springframework.context.ApplicationContextInitializer;
import org.springframework.context.annotation.ClassPathBeanDefinitionScanner;
import org.springframework.context.support.GenericApplicationContext;
import org.springframework.core.io.Resource;
import org.springframework.core.io.UrlResource;
import org.springframework.core.io.support.PathMatchingResourcePatternResolver;
import org.springframework.core.type.classreading.MetadataReader;
import org.springframework.util.ClassUtils;

/** Adds the beans in the servlet directory's jars to the application, as if it had been built with them. */
final class ServletLoader implements ApplicationContextInitializer<GenericApplicationContext> {
    private static final Logger LOG = LoggerFactory.getLogger(ServletLoader.class);

    @Override
    public void initialize(GenericApplicationContext context) {
        String configured = Binder.get(context.getEnvironment())
                .bindOrCreate(AppProperties.PREFIX, AppProperties.class)
                .servletDirectory();
        if (configured.isBlank()) {
            return;
        }
        ServletDirectory directory = ServletDirectory.read(Path.of(configured));
        ClassLoader application = ServletLoader.class.getClassLoader();
        ClassLoader loader = directory.classLoader(application);
        context.setClassLoader(loader);
        context.getBeanFactory().setBeanClassLoader(loader);
        // Threads inherit it, so libraries that look classes up through their thread find the jars' too.
        Thread.currentThread().setContextClassLoader(loader);

        if (directory.servlets().isEmpty()) {
            LOG.warn("The servlet directory {} holds no *.jar file", directory.path());
        }
        for (ServletJar jar : directory.servlets()) {
            // A jar may have Spring or tightbeam shaded into it, and their configurations are not its beans.
            Resource[] own = jar.classes().keySet().stream()
                    .filter(name -> application.getResource(name) == null)
                    // As URLs, so that a @ComponentScan in the jar sees that it has found the same classes.
                    .map(name -> new UrlResource(requireNonNull(loader.getResource(name))))
                    .toArray(Resource[]::new);
            List<String> beans = new Scanner(context, loader, own).register(jar);
            LOG.info("Loaded {} with the beans {}", jar.file(), beans);
        }
    }

    /** Spring's component scan, over given classes in place of a package. */
    private static final class Scanner extends ClassPathBeanDefinitionScanner {
        private final GenericApplicationContext context;
        private final ClassLoader loader;

        Scanner(GenericApplicationContext context, ClassLoader loader, Resource[] classes) {
            super(context, true, context.getEnvironment(), new PathMatchingResourcePatternResolver(loader) {
                @Override
                public Resource[] getResources(String pattern) {
                    return classes;
                }
            });
            this.context = context;
            this.loader = loader;
            AutoConfigurationExcludeFilter autoConfigurations = new AutoConfigurationExcludeFilter();
            autoConfigurations.setBeanClassLoader(loader);
            addExcludeFilter(autoConfigurations);
        }

        List<String> register(ServletJar jar) {
            Set<BeanDefinitionHolder> found = doScan("");
            found.forEach(
                    bean -> link(jar, requireNonNull(bean.getBeanDefinition().getBeanClassName())));
            return found.stream().map(BeanDefinitionHolder::getBeanName).toList();
        }

        @Override
        protected boolean checkCandidate(String name, BeanDefinition bean) {
            try {
                return super.checkCandidate(name, bean);
            } catch (IllegalStateException e) {
                throw new SetupException(
                        bean.getBeanClassName() + " and "
                                + context.getBeanDefinition(name).getBeanClassName() + " would both be the bean '"
                                + name + "'",
                        "Give one another name, as in @Component(\"other\"), or run them in separate hives",
                        e);
            }
        }

        @Override
        protected boolean isCandidateComponent(MetadataReader type) throws IOException {
            if (type.getAnnotationMetadata().isAnnotated(TightbeamClient.class.getName())) {
                AutoConfigurationPackages.register(
                        context,
                        ClassUtils.getPackageName(type.getClassMetadata().getClassName()));
            }
            return super.isCandidateComponent(type);
        }

        /** Resolves what Spring will reflect on, while it is still known which jar to blame. */
        @SuppressWarnings("ReturnValueIgnored")
        private void link(ServletJar jar, String name) {
            try {
                Class<?> type = Class.forName(name, false, loader);
                type.getDeclaredConstructors();
                type.getDeclaredFields();
                type.getDeclaredMethods();
            } catch (ClassNotFoundException | LinkageError e) {
                throw new SetupException(
                        name + " in " + jar.file() + " cannot be loaded: " + e,
                        "Put the libraries that it needs in " + jar.file().resolveSibling("lib"),
                        e);
            }
        }
    }
}
