package io.tightbeam.semp.tempus;

import io.tightbeam.der.Extensible;

/**
 * A token, with the producer's key under which its holder is to judge everyone else's.
 *
 * @param producerKey the 32 bytes of an Ed25519 public key
 */
@Extensible
public record Grant(byte[] token, byte[] producerKey) {}
