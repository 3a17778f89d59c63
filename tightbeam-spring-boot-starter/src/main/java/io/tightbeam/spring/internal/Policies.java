package io.tightbeam.spring.internal;

import io.tightbeam.spring.AppliesTo;
import io.tightbeam.transport.ReceptorPolicy;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.springframework.aop.framework.AopProxyUtils;
import org.springframework.core.ResolvableType;
import org.springframework.core.annotation.AnnotationAwareOrderComparator;

/**
 * Selects gate, receptor, interceptor, observer and mapper beans by {@link AppliesTo}, in {@code @Order}.
 *
 * <p>Only the selected beans are created, so a servlet's gate may itself use a worker or a client.
 */
public record Policies(Beans beans) {
    private record Named<T>(String name, T bean) {}

    /** Returns the beans that apply to the server as a whole. */
    public <T> List<T> global(Class<T> kind) {
        return select(kind, name -> scope(name).isEmpty()).map(Named::bean).toList();
    }

    /** Returns the beans that name {@code target}. */
    public <T> List<T> scoped(Class<T> kind, PolicyScope site, String target) {
        return select(kind, name -> names(name, site, target) || names(name, site, PolicyScope.ALL))
                .map(Named::bean)
                .toList();
    }

    /** Returns the receptors for {@code target}, whatever type of message they judge. */
    public List<TypedReceptor> receptors(PolicyScope site, String target) {
        Stream<TypedReceptor> global =
                receptors(name -> site == PolicyScope.SERVLETS && scope(name).isEmpty());
        Stream<TypedReceptor> own = receptors(name -> names(name, site, target) || names(name, site, PolicyScope.ALL));
        return Stream.concat(global, own).toList();
    }

    /** Returns the receptors for a servlet or worker of {@code message}s; one that names it must fit them. */
    public List<TypedReceptor> receptors(PolicyScope site, String target, Class<?> message) {
        List<TypedReceptor> fitting = new ArrayList<>();
        for (TypedReceptor receptor : receptors(site, target)) {
            if (receptor.fits(message)) {
                fitting.add(receptor);
            } else if (names(receptor.bean(), site, target)) {
                throw new SetupException(
                        "Receptor bean '" + receptor.bean() + "' judges "
                                + receptor.type().getName() + ", but '" + target + "' takes " + message.getName(),
                        "Change the receptor's type or its @AppliesTo");
            }
        }
        return fitting;
    }

    /** Returns the names of all policy beans. */
    public List<String> beanNames() {
        return PolicyScope.SERVLETS.kinds().stream()
                .flatMap(kind -> beans.named(kind).stream())
                .distinct()
                .toList();
    }

    @SuppressWarnings({"unchecked", "rawtypes"})
    private Stream<TypedReceptor> receptors(Predicate<String> wanted) {
        return select(ReceptorPolicy.class, wanted)
                .map(each -> new TypedReceptor(each.name(), judgedType(each.name(), each.bean()), each.bean()));
    }

    private Class<?> judgedType(String name, Object receptor) {
        return Stream.of(beans.declaredType(name), ResolvableType.forClass(AopProxyUtils.ultimateTargetClass(receptor)))
                .<Class<?>>map(type -> type.as(ReceptorPolicy.class).resolveGeneric(0))
                .filter(Objects::nonNull)
                .findFirst()
                .orElseThrow(() -> new SetupException(
                        "Receptor bean '" + name + "' does not say which messages it judges",
                        "Declare it as ReceptorPolicy<YourMessage>, or ReceptorPolicy<Object> for all"));
    }

    private <T> Stream<Named<T>> select(Class<T> kind, Predicate<String> wanted) {
        return beans.named(kind).stream()
                .filter(wanted)
                .map(name -> new Named<>(name, beans.factory().getBean(name, kind)))
                .sorted(AnnotationAwareOrderComparator.INSTANCE.withSourceProvider(
                        each -> orderSources((Named<?>) each)));
    }

    private Object[] orderSources(Named<?> policy) {
        return Stream.concat(beans.factoryMethod(policy.name()).stream(), Stream.of(policy.bean()))
                .toArray();
    }

    private boolean names(String bean, PolicyScope site, String target) {
        return scope(bean).filter(scope -> site.namesIn(scope).contains(target)).isPresent();
    }

    private Optional<AppliesTo> scope(String bean) {
        return beans.declared(bean, AppliesTo.class);
    }
}
