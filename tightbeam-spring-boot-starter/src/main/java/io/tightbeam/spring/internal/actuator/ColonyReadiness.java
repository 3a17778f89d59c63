package io.tightbeam.spring.internal.actuator;

import org.springframework.boot.availability.ApplicationAvailability;
import org.springframework.boot.availability.AvailabilityState;
import org.springframework.boot.availability.ReadinessState;
import org.springframework.boot.health.application.ReadinessStateHealthIndicator;

/** Spring Boot's readiness, which also waits for the colony, so that the probe is right with no group configured. */
public final class ColonyReadiness extends ReadinessStateHealthIndicator {
    private final Parts parts;

    public ColonyReadiness(ApplicationAvailability availability, Parts parts) {
        super(availability);
        this.parts = parts;
    }

    @Override
    protected AvailabilityState getState(ApplicationAvailability availability) {
        return parts.colony().whyNotReady().isPresent()
                ? ReadinessState.REFUSING_TRAFFIC
                : super.getState(availability);
    }
}
