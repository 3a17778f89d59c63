package io.tightbeam.semp.tempus;

import io.tightbeam.der.Extensible;

/** What a node asks of the issuer's servlet. */
@Extensible
record TokenRequest(PeerType type, byte[] publicKey, byte[] evidence) {}
