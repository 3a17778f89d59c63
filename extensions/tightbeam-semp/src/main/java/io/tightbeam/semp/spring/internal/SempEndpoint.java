package io.tightbeam.semp.spring.internal;

import io.tightbeam.semp.spring.Semp;
import io.tightbeam.semp.tempus.PeerType;
import io.tightbeam.semp.tempus.TempusNode;
import io.tightbeam.semp.trust.TrustPolicy;
import java.util.Map;
import java.util.TreeMap;
import org.springframework.boot.actuate.endpoint.Access;
import org.springframework.boot.actuate.endpoint.annotation.DeleteOperation;
import org.springframework.boot.actuate.endpoint.annotation.ReadOperation;
import org.springframework.boot.actuate.endpoint.annotation.Selector;
import org.springframework.boot.actuate.endpoint.web.WebEndpointResponse;
import org.springframework.boot.actuate.endpoint.web.annotation.WebEndpoint;

/** {@code /actuator/semp}: peers, stores and failures and, where access is unrestricted, the reset of a quarantine. */
@WebEndpoint(id = "semp", defaultAccess = Access.READ_ONLY)
public final class SempEndpoint {
    private final Semp semp;
    private final TrustPolicy policy;

    public SempEndpoint(Semp semp, TrustPolicy policy) {
        this.semp = semp;
        this.policy = policy;
    }

    @ReadOperation
    public Map<String, Object> report() {
        Map<String, Object> report = new TreeMap<>();
        report.put(
                "allowlist",
                policy.peers().stream()
                        .map(peer -> sorted(Map.of(
                                "name",
                                peer.name(),
                                "fingerprint",
                                peer.fingerprint(),
                                "permissions",
                                peer.permissions().toString(),
                                "suspicion",
                                peer.suspicion(),
                                "quarantined",
                                peer.isQuarantined())))
                        .toList());
        report.put("gate", Map.of("failures", policy.gateFailures()));
        semp.trustServer()
                .ifPresent(server -> report.put(
                        "trust",
                        sorted(Map.of(
                                "address",
                                server.address(),
                                "functions",
                                server.functions(),
                                "served",
                                server.served(),
                                "failures",
                                server.failures()))));
        semp.tempus().ifPresent(node -> report.put("tempus", describe(node)));
        return report;
    }

    /** Clears the suspicion of the peer with this name or fingerprint. */
    @DeleteOperation
    public WebEndpointResponse<Map<String, Object>> reset(@Selector String peer) {
        return new WebEndpointResponse<>(
                policy.reset(peer) ? WebEndpointResponse.STATUS_NO_CONTENT : WebEndpointResponse.STATUS_NOT_FOUND);
    }

    private static Map<String, Object> describe(TempusNode node) {
        Map<String, Object> stores = new TreeMap<>();
        for (PeerType store : PeerType.values()) {
            stores.put(
                    store.toString(),
                    node.peers(store).stream()
                            .map(peer -> sorted(Map.of("id", peer.id(), "address", peer.address())))
                            .toList());
        }
        Map<String, Object> all = sorted(Map.of(
                "id",
                node.id(),
                "type",
                node.type().toString(),
                "address",
                node.address(),
                "stores",
                stores,
                "failures",
                node.failures()));
        node.tokenExpiry().ifPresent(expiry -> all.put("tokenExpiry", expiry.toString()));
        node.tokenFailure().ifPresent(failure -> all.put("tokenFailure", failure));
        return all;
    }

    private static Map<String, Object> sorted(Map<String, Object> fields) {
        return new TreeMap<>(fields);
    }
}
