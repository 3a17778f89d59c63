package io.tightbeam.cluster;

import io.tightbeam.transport.Verdict;
import java.security.cert.X509Certificate;
import java.util.Set;

/** Narrows what trusted hives may register, such as who may serve payments, or in which networks. It may block briefly. */
@FunctionalInterface
public interface RegistrationPolicy {
    /** Judges a hive whose signature has been verified, before the gateway dials {@code address}. */
    Verdict evaluate(X509Certificate signer, String address, Set<String> servlets);
}
