package io.tightbeam.spring.internal.properties;

import io.tightbeam.spring.internal.SetupException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.springframework.boot.context.properties.bind.AbstractBindHandler;
import org.springframework.boot.context.properties.bind.BindContext;
import org.springframework.boot.context.properties.bind.BindHandler;
import org.springframework.boot.context.properties.bind.Bindable;
import org.springframework.boot.context.properties.bind.PlaceholdersResolver;
import org.springframework.boot.context.properties.source.ConfigurationProperty;
import org.springframework.boot.context.properties.source.ConfigurationPropertyName;
import org.springframework.boot.context.properties.source.ConfigurationPropertyName.Form;
import org.springframework.boot.convert.DurationStyle;
import org.springframework.util.unit.DataSize;

/** Takes our values as people type and save them, and refuses those that Spring or YAML would read as something else. */
final class TypedValues extends AbstractBindHandler {
    /** What files of variables, mounted secrets and word processors leave around a value. */
    private static final Pattern PADDING = Pattern.compile("^[\\s\\h\\p{Cf}\"'‘’“”]+|[\\s\\h\\p{Cf}\"'‘’“”]+$");

    private static final Pattern BARE_NUMBER = Pattern.compile("\\+?0*[1-9]\\d*");
    private static final Pattern LISTED_PEM = Pattern.compile(",\\s*-----BEGIN|-----\\s*,");
    private static final Set<String> VERBATIM = Set.of("password", "pin", "config");

    private final PlaceholdersResolver placeholders;

    TypedValues(BindHandler parent, PlaceholdersResolver placeholders) {
        super(parent);
        this.placeholders = placeholders;
    }

    @Override
    public @Nullable Object onSuccess(
            ConfigurationPropertyName name, Bindable<?> target, BindContext context, Object result) {
        ConfigurationProperty bound = bound(name, context);
        Object given = bound == null ? null : bound.getValue();
        Object value = result;
        if (result instanceof String text) {
            refuseUnquoted(name, given);
            value = VERBATIM.contains(name.getLastElement(Form.UNIFORM)) ? text : trim(text);
        } else if (bound != null && (given instanceof String || given instanceof Number)) {
            if (result instanceof Duration || result instanceof DataSize) {
                value = measure(name, result.getClass(), bound);
            } else if (Counts.isCount(result.getClass()) && !Counts.isExact(bound, result)) {
                throw Counts.refusal(name, bound);
            } else if (result instanceof List<?> pieces && pieces.stream().allMatch(String.class::isInstance)) {
                value = list(resolve(given), pieces);
            }
        }
        return super.onSuccess(name, target, context, value);
    }

    @Override
    public @Nullable Object onFailure(
            ConfigurationPropertyName name, Bindable<?> target, BindContext context, Exception error) throws Exception {
        Class<?> type = target.getType().toClass();
        ConfigurationProperty bound = bound(name, context);
        if (bound != null && (type == Duration.class || type == DataSize.class)) {
            return measure(name, type, bound);
        }
        if (bound != null && Counts.isCount(type)) {
            throw Counts.refusal(name, bound);
        }
        return super.onFailure(name, target, context, error);
    }

    /** Returns the property that was just bound, unless it was an element or a member of this one. */
    private static @Nullable ConfigurationProperty bound(ConfigurationPropertyName name, BindContext context) {
        ConfigurationProperty bound = context.getConfigurationProperty();
        return bound != null && bound.getName().getLastElement(Form.UNIFORM).equals(name.getLastElement(Form.UNIFORM))
                ? bound
                : null;
    }

    private String resolve(Object given) {
        return String.valueOf(placeholders.resolvePlaceholders(given));
    }

    private static String trim(String text) {
        return PADDING.matcher(text).replaceAll("");
    }

    /** YAML has by now turned {@code no} into false, and 012345 into 5349. A wrong PIN may lock a token. */
    private static void refuseUnquoted(ConfigurationPropertyName name, @Nullable Object given) {
        if (given instanceof Boolean || (given instanceof Number && Secrets.isSecret(name.toString()))) {
            throw new SetupException(
                    "Property " + name + " is text, but YAML has read it as a "
                            + (given instanceof Number ? "number" : "boolean"),
                    "Put its value in quotes");
        }
    }

    /** Spring would take a number without a unit for milliseconds or bytes, which is seldom what was meant. */
    private Object measure(ConfigurationPropertyName name, Class<?> type, ConfigurationProperty bound) {
        String text = trim(resolve(bound.getValue()));
        String origin = UnknownProperties.originOf(bound);
        boolean time = type == Duration.class;
        String fix = "Give a whole number and a unit, such as "
                + (time ? "500ms, 5s, 2m, 1h or 7d" : "900B, 64KB, 16MB or 2GB");
        if (BARE_NUMBER.matcher(text).matches()) {
            throw new SetupException("Property " + name + " is " + text + ", which has no unit" + origin, fix);
        }
        try {
            return time ? DurationStyle.detectAndParse(text) : DataSize.parse(text);
        } catch (IllegalArgumentException | ArithmeticException e) {
            throw new SetupException("Property " + name + " is not a " + (time ? "duration" : "size") + origin, fix);
        }
    }

    /** Mends a list that was one text, which Spring split at every comma: even those in the notes before a PEM block. */
    private static List<String> list(String given, List<?> pieces) {
        if (given.contains("-----BEGIN") && !LISTED_PEM.matcher(given).find()) {
            return List.of(given);
        }
        List<String> values = new ArrayList<>();
        pieces.forEach(piece -> values.add(trim(piece.toString())));
        if (values.size() > 1 && values.get(values.size() - 1).isEmpty()) {
            values.remove(values.size() - 1);
        }
        return values;
    }
}
