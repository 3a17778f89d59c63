package io.tightbeam.spring.internal.properties;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.tightbeam.spring.internal.SetupException;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.io.UncheckedIOException;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.util.Set;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.springframework.boot.context.properties.source.ConfigurationProperty;
import org.springframework.boot.context.properties.source.ConfigurationPropertyName;
import org.springframework.boot.origin.Origin;
import org.springframework.boot.origin.OriginProvider;
import org.springframework.boot.origin.TextResourceOrigin;
import org.springframework.core.io.Resource;
import org.springframework.util.ClassUtils;

/** Guards integer properties. YAML hands Spring a number with a point as a double, and Spring drops its fraction. */
final class Counts {
    private static final Set<Class<?>> TYPES =
            Set.of(Byte.class, Short.class, Integer.class, Long.class, BigInteger.class);

    /** Much of the world writes two thousand as 2.000, which YAML reads as two. An anchor or a tag may come first. */
    private static final Pattern THOUSANDS = Pattern.compile("([&!]\\S+\\s+)*[-+]?[1-9]\\d{0,2}\\.000(?![\\w.])");

    private Counts() {}

    static boolean isCount(Class<?> type) {
        return TYPES.contains(ClassUtils.resolvePrimitiveIfNecessary(type));
    }

    /** Returns whether {@code count} is the number that was written, as it is for {@code 2.0} and {@code 1e3}. */
    static boolean isExact(ConfigurationProperty property, Object count) {
        if (!(property.getValue() instanceof Number given) || isCount(given.getClass())) {
            return true;
        }
        return Double.isFinite(given.doubleValue())
                && new BigDecimal(given.toString()).compareTo(new BigDecimal(count.toString())) == 0
                && !THOUSANDS.matcher(written(property.getOrigin())).lookingAt();
    }

    /** The value is not quoted: YAML has changed its spelling, and one put in the wrong place may be a secret. */
    static SetupException refusal(ConfigurationPropertyName name, ConfigurationProperty property) {
        return new SetupException(
                "Property " + name + " is not a whole number, or is too large" + UnknownProperties.originOf(property),
                "Write it in digits alone, such as 1500, with no fraction and no separator between thousands");
    }

    /** Returns the rest of the line from where the value begins, or nothing if it did not come from a file. */
    private static String written(@Nullable Origin origin) {
        Origin place = origin instanceof OriginProvider wrapper ? wrapper.getOrigin() : origin;
        if (!(place instanceof TextResourceOrigin text)) {
            return "";
        }
        Resource file = text.getResource();
        TextResourceOrigin.Location at = text.getLocation();
        if (file == null || at == null || file.isOpen()) {
            return "";
        }
        try (BufferedReader in = new BufferedReader(new InputStreamReader(file.getInputStream(), UTF_8))) {
            String line = in.lines().skip(at.getLine()).findFirst().orElse("").replace("\ufeff", "");
            return line.substring(line.offsetByCodePoints(0, at.getColumn()));
        } catch (IOException | UncheckedIOException | IndexOutOfBoundsException changedSinceLoading) {
            return "";
        }
    }
}
