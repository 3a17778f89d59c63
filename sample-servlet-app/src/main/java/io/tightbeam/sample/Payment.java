package io.tightbeam.sample;

import io.tightbeam.frame.Beamable;
import jakarta.validation.constraints.NotBlank;
import jakarta.validation.constraints.Positive;

/** Clients sign and encrypt it because it says so, and the server refuses one that is not. */
@Beamable(nonRepudiable = true, confidential = true)
record Payment(
        @NotBlank String from,
        @NotBlank String to,
        @Positive long cents) {}
