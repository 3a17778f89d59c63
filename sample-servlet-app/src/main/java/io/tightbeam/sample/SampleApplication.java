package io.tightbeam.sample;

import io.tightbeam.servlet.ExceptionMapper;
import io.tightbeam.servlet.Servlet;
import io.tightbeam.spring.AppliesTo;
import io.tightbeam.transport.Status;
import io.tightbeam.transport.Verdict;
import java.util.Optional;
import org.springframework.boot.SpringApplication;
import org.springframework.boot.autoconfigure.SpringBootApplication;
import org.springframework.context.annotation.Bean;

/** Serves on {@code tightbeam.server.port}, or with the profile {@code demo} calls a copy of itself that does. */
@SpringBootApplication
public class SampleApplication {
    public static void main(String[] args) {
        SpringApplication.run(SampleApplication.class, args);
    }

    @Bean
    Servlet echo() {
        return Servlet.echo();
    }

    @Bean
    @AppliesTo(servlets = "calc")
    ExceptionMapper arithmeticIsTheCallersFault() {
        return failure -> failure instanceof ArithmeticException
                ? Optional.of(Verdict.refuse(Status.INVALID, "The result is undefined or does not fit 64 bits"))
                : Optional.empty();
    }
}
