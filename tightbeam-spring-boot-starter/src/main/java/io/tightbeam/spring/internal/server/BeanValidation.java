package io.tightbeam.spring.internal.server;

import io.tightbeam.transport.ReceptorPolicy;
import io.tightbeam.transport.Status;
import io.tightbeam.transport.Verdict;
import jakarta.validation.ConstraintViolation;
import jakarta.validation.ElementKind;
import jakarta.validation.MessageInterpolator;
import jakarta.validation.Path;
import jakarta.validation.ValidationException;
import jakarta.validation.Validator;
import jakarta.validation.ValidatorFactory;
import jakarta.validation.metadata.BeanDescriptor;
import jakarta.validation.metadata.ConstraintDescriptor;
import jakarta.validation.metadata.ContainerDescriptor;
import jakarta.validation.metadata.ElementDescriptor;
import java.lang.reflect.ParameterizedType;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Collectors;
import org.springframework.core.ResolvableType;

/** Refuses, as {@code invalid}, messages that break their constraints. The reason never holds a value. */
public final class BeanValidation implements MessageValidation {
    private static final int MAX_REPORTED = 8;

    /** A long list could otherwise turn a few bytes an element into a violation object each. */
    private static final int MAX_COLLECTED = 256;

    private static final ThreadLocal<AtomicInteger> COLLECTED = ThreadLocal.withInitial(AtomicInteger::new);

    private final Validator validator;

    public BeanValidation(ValidatorFactory factory) {
        this.validator =
                factory.usingContext().messageInterpolator(new Counter()).getValidator();
    }

    @Override
    public Optional<ReceptorPolicy<Object>> receptorFor(Class<?> type) {
        List<ConstraintDescriptor<?>> constraints = new ArrayList<>();
        collect(type, new HashSet<>(), constraints);
        if (constraints.isEmpty()) {
            return Optional.empty();
        }
        return Optional.of(new Check(validator, constraints.stream().allMatch(BeanValidation::isBuiltIn)));
    }

    /** Gathers the constraints of every type that a message can hold, whether or not validation cascades to it. */
    private void collect(Class<?> type, Set<Class<?>> seen, List<ConstraintDescriptor<?>> found) {
        if (!seen.add(type)) {
            return;
        }
        if (type.isSealed()) {
            Arrays.stream(type.getPermittedSubclasses()).forEach(alternative -> collect(alternative, seen, found));
        }
        BeanDescriptor bean = validator.getConstraintsForClass(type);
        found.addAll(bean.getConstraintDescriptors());
        bean.getConstrainedProperties().forEach(property -> collect(property, seen, found));
        if (type.isRecord()) {
            Arrays.stream(type.getRecordComponents())
                    .forEach(component -> collect(ResolvableType.forType(component.getGenericType()), seen, found));
        }
    }

    private void collect(ResolvableType type, Set<Class<?>> seen, List<ConstraintDescriptor<?>> found) {
        collect(type.toClass(), seen, found);
        if (type.getType() instanceof ParameterizedType) {
            Arrays.stream(type.getGenerics()).forEach(argument -> collect(argument, seen, found));
        }
    }

    private <D extends ElementDescriptor & ContainerDescriptor> void collect(
            D element, Set<Class<?>> seen, List<ConstraintDescriptor<?>> found) {
        found.addAll(element.getConstraintDescriptors());
        collect(element.getElementClass(), seen, found);
        element.getConstrainedContainerElementTypes().forEach(inner -> collect(inner, seen, found));
    }

    /** The standard validators only compute; an application's own may well query a database. */
    private static boolean isBuiltIn(ConstraintDescriptor<?> constraint) {
        return constraint.getConstraintValidatorClasses().stream()
                        .allMatch(type -> type.getName().startsWith("org.hibernate.validator."))
                && constraint.getComposingConstraints().stream().allMatch(BeanValidation::isBuiltIn);
    }

    private static String describe(ConstraintViolation<?> violation) {
        StringBuilder path = new StringBuilder();
        for (Path.Node node : violation.getPropertyPath()) {
            if (node.isInIterable()) {
                // A map's key is the sender's data, so it is left out.
                path.append('[').append(Objects.toString(node.getIndex(), "")).append(']');
            }
            if (node.getKind() == ElementKind.PROPERTY) {
                path.append(path.isEmpty() ? "" : ".").append(node.getName());
            }
        }
        String constraint = violation
                .getConstraintDescriptor()
                .getAnnotation()
                .annotationType()
                .getSimpleName();
        return (path.isEmpty() ? "the message" : path) + " breaks @" + constraint;
    }

    private record Check(Validator validator, boolean isNonBlocking) implements ReceptorPolicy<Object> {
        @Override
        public Verdict evaluate(Object message) {
            AtomicInteger collected = COLLECTED.get();
            collected.set(0);
            Set<ConstraintViolation<Object>> violations;
            try {
                violations = validator.validate(message);
            } catch (ValidationException e) {
                if (collected.get() <= MAX_COLLECTED) {
                    throw e;
                }
                return Verdict.refuse(Status.INVALID, "The message breaks more than " + MAX_COLLECTED + " constraints");
            }
            if (violations.isEmpty()) {
                return Verdict.accept();
            }
            String reason = violations.stream()
                    .map(BeanValidation::describe)
                    .sorted()
                    .limit(MAX_REPORTED)
                    .collect(Collectors.joining("; "));
            int more = violations.size() - MAX_REPORTED;
            return Verdict.refuse(Status.INVALID, more > 0 ? reason + "; and " + more + " more" : reason);
        }
    }

    /** Counts violations as they are found. Their messages are never used, so no expression in one is evaluated. */
    private static final class Counter implements MessageInterpolator {
        @Override
        public String interpolate(String template, Context context) {
            if (COLLECTED.get().incrementAndGet() > MAX_COLLECTED) {
                throw new ValidationException("Too many violations");
            }
            return template;
        }

        @Override
        public String interpolate(String template, Context context, Locale locale) {
            return interpolate(template, context);
        }
    }
}
