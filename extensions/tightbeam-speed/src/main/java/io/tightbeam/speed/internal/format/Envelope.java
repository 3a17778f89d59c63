package io.tightbeam.speed.internal.format;

import java.util.UUID;

/** An envelope's header and its payload in the clear. */
public record Envelope(EnvelopeType type, long sequence, long timestamp, UUID source, UUID target, byte[] payload) {}
