package io.tightbeam.spring.autoconfigure;

import io.tightbeam.spring.internal.properties.ConditionalOnSwitch;
import io.tightbeam.spring.internal.server.BeanValidation;
import io.tightbeam.spring.internal.server.MessageValidation;
import jakarta.validation.ValidatorFactory;
import org.springframework.boot.autoconfigure.AutoConfiguration;
import org.springframework.boot.autoconfigure.condition.ConditionalOnClass;
import org.springframework.boot.autoconfigure.condition.ConditionalOnSingleCandidate;
import org.springframework.context.annotation.Bean;

/** Checks each servlet's messages with the application's Bean Validation, where it has any. */
@AutoConfiguration(afterName = "org.springframework.boot.validation.autoconfigure.ValidationAutoConfiguration")
@ConditionalOnClass(ValidatorFactory.class)
@ConditionalOnSingleCandidate(ValidatorFactory.class)
@ConditionalOnSwitch(name = "tightbeam.server.validate-messages", byDefault = true)
public final class TightbeamValidationAutoConfiguration {
    TightbeamValidationAutoConfiguration() {}

    @Bean
    MessageValidation tightbeamMessageValidation(ValidatorFactory factory) {
        return new BeanValidation(factory);
    }
}
