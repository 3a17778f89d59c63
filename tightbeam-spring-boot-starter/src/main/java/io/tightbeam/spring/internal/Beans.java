package io.tightbeam.spring.internal;

import java.lang.annotation.Annotation;
import java.lang.reflect.Method;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Collection;
import java.util.Collections;
import java.util.Deque;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.springframework.aop.framework.AopProxyUtils;
import org.springframework.aop.scope.ScopedProxyUtils;
import org.springframework.beans.factory.BeanFactoryUtils;
import org.springframework.beans.factory.FactoryBean;
import org.springframework.beans.factory.config.BeanDefinition;
import org.springframework.beans.factory.config.ConfigurableListableBeanFactory;
import org.springframework.beans.factory.support.RootBeanDefinition;
import org.springframework.context.SmartLifecycle;
import org.springframework.core.ResolvableType;
import org.springframework.core.annotation.AnnotatedElementUtils;

/** Reads what this context's beans declare, without creating them. */
public record Beans(ConfigurableListableBeanFactory factory) {
    /** Returns the names of the beans of {@code type}; a scoped bean counts once, as its proxy. */
    public List<String> named(Class<?> type) {
        return Arrays.stream(factory.getBeanNamesForType(type, true, false))
                .filter(name -> !ScopedProxyUtils.isScopedTarget(name) && !BeanFactoryUtils.isFactoryDereference(name))
                .toList();
    }

    /** Returns the annotation of each bean that declares it, by bean name. */
    public <A extends Annotation> Map<String, A> declaring(Class<A> annotation) {
        Map<String, A> found = new LinkedHashMap<>();
        for (String name : named(Object.class)) {
            declared(name, annotation).ifPresent(value -> found.put(name, value));
        }
        return found;
    }

    /** Returns the annotation on the bean's {@code @Bean} method, or else on its declared type. */
    public <A extends Annotation> Optional<A> declared(String name, Class<A> annotation) {
        Class<?> type = declaredType(name).toClass();
        return factoryMethod(name)
                .map(method -> AnnotatedElementUtils.findMergedAnnotation(method, annotation))
                .or(() -> Optional.ofNullable(AnnotatedElementUtils.findMergedAnnotation(type, annotation)));
    }

    /** Returns the annotations that only creating a bean brought to light, as its declared type is a wider one. */
    public <A extends Annotation> Map<String, A> hiding(Class<A> annotation) {
        Map<String, A> found = new LinkedHashMap<>();
        for (String name : named(Object.class)) {
            Object bean = factory.getSingleton(name);
            A value = bean == null
                    ? null
                    : AnnotatedElementUtils.findMergedAnnotation(AopProxyUtils.ultimateTargetClass(bean), annotation);
            if (value != null && declared(name, annotation).isEmpty()) {
                found.put(name, value);
            }
        }
        return found;
    }

    /** Returns the type the bean is declared with, which is the same before and after it is created. */
    public ResolvableType declaredType(String name) {
        // Predicting the type is also what makes Spring resolve the definition's factory method.
        Class<?> predicted = factory.getType(name, false);
        ResolvableType declared =
                definition(name).map(BeanDefinition::getResolvableType).orElse(ResolvableType.NONE);
        boolean indirect = declared.resolve() == null || FactoryBean.class.isAssignableFrom(declared.toClass());
        return indirect ? ResolvableType.forClass(predicted) : declared;
    }

    Optional<Method> factoryMethod(String name) {
        return definition(name)
                .map(found -> found instanceof RootBeanDefinition root ? root.getResolvedFactoryMethod() : null);
    }

    private Optional<BeanDefinition> definition(String name) {
        String target = ScopedProxyUtils.getTargetBeanName(name);
        String defined = factory.containsBeanDefinition(target) ? target : name;
        return factory.containsBeanDefinition(defined)
                ? Optional.of(factory.getMergedBeanDefinition(defined))
                : Optional.empty();
    }

    /**
     * Makes {@code lifecycle} start after and stop before every {@link SmartLifecycle} that {@code users} depend on,
     * whatever its phase. Spring orders by direct dependencies alone.
     */
    public void nestWithinDependencies(String lifecycle, Collection<String> users) {
        Set<String> seen = new HashSet<>(Set.of(lifecycle));
        Deque<String> pending = new ArrayDeque<>(users);
        while (!pending.isEmpty()) {
            String name = pending.remove();
            if (seen.add(name)) {
                if (factory.getSingleton(name) instanceof SmartLifecycle) {
                    factory.registerDependentBean(name, lifecycle);
                }
                Collections.addAll(pending, factory.getDependenciesForBean(name));
            }
        }
    }
}
