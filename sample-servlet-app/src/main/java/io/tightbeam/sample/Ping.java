package io.tightbeam.sample;

import io.tightbeam.frame.Beamable;
import jakarta.validation.constraints.NotBlank;
import jakarta.validation.constraints.Size;

/** A request to {@code ping}. One that breaks its constraints never reaches the servlet. */
@Beamable
record Ping(@NotBlank @Size(max = 200) String text) {}
