package io.tightbeam.sample;

import io.tightbeam.frame.Beamable;

/** The server's signed word that it took a payment, readable only by the one who signed that. */
@Beamable(nonRepudiable = true, confidential = true)
record Receipt(long number, Payment payment, String signedBy) {}
