package io.tightbeam.speed.internal.format;

/**
 * What a receiver asks of its senders.
 *
 * @param files how many envelopes each track may hold
 * @param bytes how large those may be together
 */
public record InboxTerms(boolean durable, int maxPayload, int files, long bytes) {}
