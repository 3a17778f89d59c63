package io.tightbeam.spring.internal.properties;

import static java.util.Objects.requireNonNull;

import io.tightbeam.spring.internal.SetupException;
import java.time.Duration;
import java.util.Collection;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import java.util.stream.StreamSupport;
import org.jspecify.annotations.Nullable;
import org.springframework.boot.context.properties.ConfigurationPropertiesBindHandlerAdvisor;
import org.springframework.boot.context.properties.bind.AbstractBindHandler;
import org.springframework.boot.context.properties.bind.BindContext;
import org.springframework.boot.context.properties.bind.BindException;
import org.springframework.boot.context.properties.bind.BindHandler;
import org.springframework.boot.context.properties.bind.Bindable;
import org.springframework.boot.context.properties.bind.Binder;
import org.springframework.boot.context.properties.bind.PropertySourcesPlaceholdersResolver;
import org.springframework.boot.context.properties.bind.UnboundConfigurationPropertiesException;
import org.springframework.boot.context.properties.source.ConfigurationProperty;
import org.springframework.boot.context.properties.source.ConfigurationPropertyName;
import org.springframework.boot.context.properties.source.ConfigurationPropertySource;
import org.springframework.core.env.Environment;

/** What binding {@link TightbeamProperties} adds to Spring's rules. Other properties are bound as ever. */
public record BindingRules(Environment environment) implements ConfigurationPropertiesBindHandlerAdvisor {
    private static final ConfigurationPropertyName DEFAULTS = ConfigurationPropertyName.of("tightbeam.client");
    private static final ConfigurationPropertyName CLIENTS = ConfigurationPropertyName.of("tightbeam.clients");

    /** Kubernetes gives each service such a variable: one named tightbeam-server sets TIGHTBEAM_SERVER_PORT. */
    private static final Pattern SERVICE_LINK = Pattern.compile("(tcp|udp|sctp)://.+:\\d+");

    @Override
    public BindHandler apply(BindHandler parent) {
        return new Rules(parent);
    }

    private BindHandler typed(BindHandler parent) {
        return new TypedValues(parent, new PropertySourcesPlaceholdersResolver(environment));
    }

    private Binder binder(Stream<ConfigurationPropertySource> sources) {
        return new Binder(sources.toList(), new PropertySourcesPlaceholdersResolver(environment));
    }

    private static Stream<ConfigurationPropertySource> sources(BindContext context) {
        return StreamSupport.stream(context.getSources().spliterator(), false);
    }

    private static boolean isServiceLink(ConfigurationPropertySource source, ConfigurationPropertyName name) {
        ConfigurationProperty property =
                UnknownProperties.isEnvironment(source) ? source.getConfigurationProperty(name) : null;
        return property != null
                && SERVICE_LINK.matcher(property.getValue().toString()).matches();
    }

    /** Returns a view that answers for any client's property with the default of the same name. */
    private static ConfigurationPropertySource defaultsIn(ConfigurationPropertySource source) {
        int depth = CLIENTS.getNumberOfElements() + 1;
        return name ->
                name.getNumberOfElements() > depth ? source.getConfigurationProperty(amongDefaults(name, depth)) : null;
    }

    /** Built from text, because Spring's subName throws on a name of more than six elements. */
    private static ConfigurationPropertyName amongDefaults(ConfigurationPropertyName name, int depth) {
        return ConfigurationPropertyName.of(
                DEFAULTS + name.toString().substring(name.chop(depth).toString().length()));
    }

    private final class Rules extends AbstractBindHandler {
        private final BindHandler ours;
        private @Nullable UnknownProperties unknown;

        Rules(BindHandler parent) {
            super(parent);
            ours = typed(parent);
        }

        @Override
        public <T> @Nullable Bindable<T> onStart(
                ConfigurationPropertyName name, Bindable<T> target, BindContext context) {
            if (isRoot(target)) {
                unknown = new UnknownProperties(name);
            }
            if (unknown != null) {
                unknown.expect(name, target);
            }
            return super.onStart(name, target, context);
        }

        @Override
        public @Nullable Object onSuccess(
                ConfigurationPropertyName name, Bindable<?> target, BindContext context, Object result) {
            Object value = result;
            if (unknown != null && CLIENTS.isParentOf(name)) {
                value = binder(Stream.concat(sources(context), sources(context).map(BindingRules::defaultsIn)))
                        .bindOrCreate(name, target, typed(BindHandler.DEFAULT));
            }
            return unknown == null
                    ? super.onSuccess(name, target, context, value)
                    : ours.onSuccess(name, target, context, requireNonNull(value));
        }

        @Override
        public @Nullable Object onFailure(
                ConfigurationPropertyName name, Bindable<?> target, BindContext context, Exception error)
                throws Exception {
            if (unknown != null && sources(context).anyMatch(source -> isServiceLink(source, name))) {
                return binder(sources(context).filter(source -> !UnknownProperties.isEnvironment(source)))
                        .bind(name, target, typed(BindHandler.DEFAULT))
                        .orElse(null);
            }
            if (unknown == null) {
                return super.onFailure(name, target, context, error);
            }
            if (error instanceof SetupException) {
                throw error;
            }
            // Spring's own report would quote the value. A BindException has already passed here, further down.
            if (Secrets.isNearSecret(name.toString())
                    && target.getType().toClass() != Duration.class
                    && !Counts.isCount(target.getType().toClass())
                    && !(error instanceof BindException)) {
                throw withoutValue(name, target, error);
            }
            return ours.onFailure(name, target, context, error);
        }

        @Override
        public void onFinish(
                ConfigurationPropertyName name, Bindable<?> target, BindContext context, @Nullable Object result)
                throws Exception {
            if (unknown != null && isRoot(target)) {
                unknown.refuseAny(context.getSources());
            }
            super.onFinish(name, target, context, result);
        }

        private static SetupException withoutValue(
                ConfigurationPropertyName name, Bindable<?> target, Exception error) {
            if (error instanceof UnboundConfigurationPropertiesException unbound) {
                return new SetupException(
                        "Unknown properties: "
                                + unbound.getUnboundProperties().stream()
                                        .map(ConfigurationProperty::getName)
                                        .toList(),
                        "Correct or remove them, and number a list from 0 without gaps");
            }
            Class<?> type = target.getType().toClass();
            boolean section =
                    type.isRecord() || Map.class.isAssignableFrom(type) || Collection.class.isAssignableFrom(type);
            return new SetupException(
                    "Property " + name + " is not valid; its value is not shown, as it may be a secret",
                    section
                            ? "Put the value in one of the properties under " + name
                            : "Give " + name + " a value of type " + type.getSimpleName());
        }

        private static boolean isRoot(Bindable<?> target) {
            Class<?> type = target.getType().toClass();
            return type == TightbeamProperties.class || ExtensionProperties.class.isAssignableFrom(type);
        }
    }
}
