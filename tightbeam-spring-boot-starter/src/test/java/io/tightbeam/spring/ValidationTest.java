package io.tightbeam.spring;

import static io.tightbeam.spring.testing.Apps.call;
import static io.tightbeam.spring.testing.Apps.refusal;
import static io.tightbeam.spring.testing.Apps.serving;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.tightbeam.der.Tag;
import io.tightbeam.frame.Beamable;
import jakarta.validation.Constraint;
import jakarta.validation.ConstraintValidator;
import jakarta.validation.ConstraintValidatorContext;
import jakarta.validation.Payload;
import jakarta.validation.Valid;
import jakarta.validation.constraints.NotBlank;
import jakarta.validation.constraints.Positive;
import jakarta.validation.constraints.Size;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.springframework.boot.autoconfigure.AutoConfigurations;
import org.springframework.boot.test.context.FilteredClassLoader;
import org.springframework.boot.test.context.runner.ApplicationContextRunner;
import org.springframework.boot.validation.autoconfigure.ValidationAutoConfiguration;
import org.springframework.core.env.Environment;

class ValidationTest {
    record Line(@Positive int quantity) {}

    record Basket(@Size(max = 3) String owner, List<@Valid Line> lines, Map<String, @NotBlank String> notes) {}

    @Beamable
    sealed interface Request {
        @Tag(0)
        record Buy(@Valid Basket basket) implements Request {}

        @Tag(1)
        record Browse(int page) implements Request {}
    }

    @TightbeamServlet("shop")
    static class Shop {
        @Handler(nonBlocking = true)
        String handle(Request request) {
            return Thread.currentThread().getName();
        }
    }

    @Retention(RetentionPolicy.RUNTIME)
    @Constraint(validatedBy = KnownValidator.class)
    @interface Known {
        String message() default "unknown";

        Class<?>[] groups() default {};

        Class<? extends Payload>[] payload() default {};
    }

    record KnownValidator(Environment directory) implements ConstraintValidator<Known, String> {
        @Override
        public boolean isValid(String name, ConstraintValidatorContext context) {
            return directory.containsProperty("user." + name);
        }
    }

    record Person(@Known String name) {}

    record Team(List<@Valid Person> people) {}

    @TightbeamServlet("team")
    static class Teams {
        @Handler(nonBlocking = true)
        String handle(Team team) {
            return Thread.currentThread().getName();
        }
    }

    private static final Request BAD =
            new Request.Buy(new Basket("secret owner", List.of(new Line(1), new Line(-77)), Map.of("secret key", " ")));

    private final ApplicationContextRunner app = serving(Shop.class, Teams.class)
            .withConfiguration(AutoConfigurations.of(ValidationAutoConfiguration.class))
            .withPropertyValues("user.ann=yes");

    @Test
    void refusalNamesPathsAndConstraintsButNoValue() {
        app.run(context -> assertThat(refusal(context, "shop", BAD))
                .isEqualTo("invalid: basket.lines[1].quantity breaks @Positive; basket.notes[] breaks @NotBlank;"
                        + " basket.owner breaks @Size"));
    }

    @Test
    void violationsAreCappedInTheReasonAndInMemory() {
        app.run(context -> {
            assertThat(refusal(context, "shop", emptyLines(10)))
                    .endsWith("lines[7].quantity breaks @Positive; and 2 more");
            assertThat(refusal(context, "shop", emptyLines(5000)))
                    .isEqualTo("invalid: The message breaks more than 256 constraints");
            assertThat(refusal(context, "shop", emptyLines(1)))
                    .isEqualTo("invalid: basket.lines[0].quantity breaks @Positive");
        });
    }

    @Test
    void onlyCustomConstraintsTakeANonBlockingServletOffTheLoop() {
        app.run(context -> {
            assertThat(call(context, "shop", emptyLines(0))).startsWith("tightbeam-io");
            assertThat(call(context, "team", new Team(List.of(new Person("ann")))))
                    .startsWith("tightbeam-handler");
            assertThat(refusal(context, "team", new Team(List.of(new Person("bob")))))
                    .isEqualTo("invalid: people[0].name breaks @Known");
        });
    }

    @Test
    void nothingIsCheckedWhenValidationIsOffOrAbsent() {
        Stream.of(
                        app.withPropertyValues("tightbeam.server.validate-messages=false"),
                        app.withClassLoader(new FilteredClassLoader("jakarta.validation")),
                        serving(Shop.class))
                .forEach(unchecked -> unchecked.run(
                        context -> assertThat(call(context, "shop", BAD)).startsWith("tightbeam-io")));
    }

    @Test
    void anySpellingOfTrueLeavesTheServerAndItsValidationOn() {
        Stream.of("on", "yes", "1")
                .forEach(spelling -> app.withPropertyValues(
                                "tightbeam.server.validate-messages=" + spelling,
                                "tightbeam.server.enabled=" + spelling)
                        .run(context -> assertThatThrownBy(() -> call(context, "shop", BAD))
                                .hasMessageContaining("breaks @Positive")));
    }

    private static Request emptyLines(int count) {
        return new Request.Buy(new Basket("ann", Collections.nCopies(count, new Line(0)), Map.of()));
    }
}
