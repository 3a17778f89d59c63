package io.tightbeam.test.spring;

import static java.util.Objects.requireNonNull;

import io.tightbeam.servlet.ExceptionMapper;
import io.tightbeam.servlet.ServletInterceptor;
import io.tightbeam.spring.AppliesTo;
import io.tightbeam.spring.ClientCustomizer;
import io.tightbeam.spring.ServerCustomizer;
import io.tightbeam.spring.TightbeamServlet;
import io.tightbeam.spring.Worker;
import io.tightbeam.spring.security.AuthoritiesMapper;
import io.tightbeam.trace.TraceCollector;
import io.tightbeam.trace.TraceSettings;
import io.tightbeam.transport.FrameInterceptor;
import io.tightbeam.transport.GatePolicy;
import io.tightbeam.transport.ReceptorPolicy;
import io.tightbeam.transport.RefusalObserver;
import io.tightbeam.transport.RestartPolicy;
import java.util.List;
import java.util.Set;
import org.junit.jupiter.api.extension.BeforeEachCallback;
import org.junit.jupiter.api.extension.ExtensionContext;
import org.springframework.boot.autoconfigure.AutoConfiguration;
import org.springframework.boot.autoconfigure.condition.ConditionalOnMissingBean;
import org.springframework.boot.test.autoconfigure.TestSliceTestContextBootstrapper;
import org.springframework.boot.test.context.filter.annotation.StandardAnnotationCustomizableTypeExcludeFilter;
import org.springframework.context.annotation.Bean;
import org.springframework.test.context.ContextConfigurationAttributes;
import org.springframework.test.context.ContextCustomizer;
import org.springframework.test.context.ContextCustomizerFactory;
import org.springframework.test.context.TestContextAnnotationUtils;
import org.springframework.test.context.junit.jupiter.SpringExtension;

/** The parts that {@link TightbeamTest} hands to Spring and JUnit. */
final class Slice {
    private static final int MAX_EVENTS = 65_536;

    private Slice() {}

    static final class Bootstrapper extends TestSliceTestContextBootstrapper<TightbeamTest> {}

    static final class Components extends StandardAnnotationCustomizableTypeExcludeFilter<TightbeamTest> {
        Components(Class<?> testClass) {
            super(testClass);
        }

        @Override
        protected Set<Class<?>> getKnownIncludes() {
            return Set.of(
                    TightbeamServlet.class,
                    Worker.class,
                    AppliesTo.class,
                    GatePolicy.class,
                    ReceptorPolicy.class,
                    RestartPolicy.class,
                    ServletInterceptor.class,
                    FrameInterceptor.class,
                    RefusalObserver.class,
                    ExceptionMapper.class,
                    AuthoritiesMapper.class,
                    ServerCustomizer.class,
                    ClientCustomizer.class);
        }
    }

    static final class Customizers implements ContextCustomizerFactory {
        @Override
        public ContextCustomizer createContextCustomizer(
                Class<?> test, List<ContextConfigurationAttributes> attributes) {
            return new SliceProperties(
                    requireNonNull(TestContextAnnotationUtils.findMergedAnnotation(test, TightbeamTest.class))
                            .loopback());
        }
    }

    static final class FreshTrace implements BeforeEachCallback {
        @Override
        public void beforeEach(ExtensionContext test) {
            SpringExtension.getApplicationContext(test)
                    .getBeanProvider(TraceCollector.class)
                    .ifUnique(TraceCollector::rotate);
        }
    }

    @AutoConfiguration
    static final class Tracing {
        @Bean
        @ConditionalOnMissingBean
        TraceCollector tightbeamTestTrace() {
            return TraceCollector.create(TraceSettings.detailed().withMaxEvents(MAX_EVENTS));
        }
    }
}
