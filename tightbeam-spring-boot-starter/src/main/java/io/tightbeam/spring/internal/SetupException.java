package io.tightbeam.spring.internal;

import io.tightbeam.crypto.CredentialException;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.springframework.util.StringUtils;

/** A mistake in the application's beans or properties, with what to do about it. */
public final class SetupException extends IllegalStateException {
    private final String problem;
    private final String action;

    public SetupException(String problem, String action) {
        this(problem, action, null);
    }

    public SetupException(String problem, String action, @Nullable Throwable cause) {
        super(problem + ". " + action + ".", cause);
        this.problem = problem;
        this.action = action;
    }

    /** Runs {@code step}; to core's fix for unusable keys it adds {@code advice}, which names the properties concerned. */
    public static <T> T advising(String advice, Supplier<T> step) {
        try {
            return step.get();
        } catch (CredentialException e) {
            throw new SetupException(e.problem(), StringUtils.capitalize(e.fix()) + ". " + advice, e);
        }
    }

    String problem() {
        return problem;
    }

    String action() {
        return action;
    }
}
