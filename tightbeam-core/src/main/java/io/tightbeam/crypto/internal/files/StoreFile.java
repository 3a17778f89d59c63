package io.tightbeam.crypto.internal.files;

import java.security.PrivateKey;
import java.util.List;
import java.util.function.Supplier;

/**
 * An opened JKS or PKCS#12 file, with its certificates in DER. A key that cannot be used throws only when it is asked
 * for, so that the certificates beside it still load.
 */
record StoreFile(List<byte[]> certificates, List<Supplier<PrivateKey>> keys) {}
