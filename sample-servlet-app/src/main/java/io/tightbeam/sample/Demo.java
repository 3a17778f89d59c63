package io.tightbeam.sample;

import io.tightbeam.spring.TightbeamClient;
import io.tightbeam.spring.TightbeamTemplate;
import io.tightbeam.transport.CallException;
import io.tightbeam.transport.Status;
import java.util.function.Function;
import org.springframework.boot.CommandLineRunner;
import org.springframework.context.annotation.Profile;
import org.springframework.stereotype.Component;

/** The calling side: one call to each servlet and two that are refused, printed with their replies. */
@Component
@Profile("demo")
class Demo implements CommandLineRunner {
    @Profile("demo")
    @TightbeamClient(name = "sample", servlet = "ping")
    interface Pings {
        Pong ping(Ping ping);
    }

    @Profile("demo")
    @TightbeamClient(name = "sample", servlet = "calc", idempotent = true)
    interface Calculator {
        long calculate(Calculation calculation);
    }

    private final TightbeamTemplate template;
    private final Pings pings;
    private final Calculator calculator;

    Demo(TightbeamTemplate template, Pings pings, Calculator calculator) {
        this.template = template;
        this.pings = pings;
        this.calculator = calculator;
    }

    @Override
    public void run(String... args) {
        show("echo", "hello", text -> template.call("sample", "echo", text, String.class));
        show("ping", new Ping("anyone there?"), pings::ping);
        show("calc", new Calculation.Multiply(6, 7), calculator::calculate);
        show("calc", new Calculation.Divide(1, 0), calculator::calculate);
        show("ping", new Ping(""), pings::ping);
    }

    private static <Q> void show(String servlet, Q request, Function<Q, Object> call) {
        Object reply;
        try {
            reply = call.apply(request);
        } catch (CallException e) {
            if (e.status() != Status.INVALID) {
                throw e;
            }
            reply = e.getMessage();
        }
        System.out.printf("%s  %-30s -> %s%n", servlet, request, reply);
    }
}
