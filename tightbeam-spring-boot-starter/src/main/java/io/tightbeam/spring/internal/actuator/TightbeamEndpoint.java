package io.tightbeam.spring.internal.actuator;

import io.tightbeam.cluster.Cluster;
import io.tightbeam.transport.CallException;
import io.tightbeam.transport.Status;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.concurrent.CompletionException;
import org.jspecify.annotations.Nullable;
import org.springframework.boot.actuate.endpoint.Access;
import org.springframework.boot.actuate.endpoint.annotation.ReadOperation;
import org.springframework.boot.actuate.endpoint.annotation.Selector;
import org.springframework.boot.actuate.endpoint.annotation.WriteOperation;
import org.springframework.boot.actuate.endpoint.web.WebEndpointResponse;
import org.springframework.boot.actuate.endpoint.web.annotation.WebEndpoint;

/** {@code /actuator/tightbeam}: what is running and, where access is unrestricted, a gateway's commands. */
@WebEndpoint(id = "tightbeam", defaultAccess = Access.READ_ONLY)
public final class TightbeamEndpoint {
    private final Parts parts;

    public TightbeamEndpoint(Parts parts) {
        this.parts = parts;
    }

    @ReadOperation
    public Map<String, Object> report() {
        return Report.of(parts);
    }

    /** Waits for the hive's answer, which the gateway gives as long as a heartbeat. */
    @WriteOperation
    public WebEndpointResponse<Map<String, Object>> command(
            @Selector String command, @Nullable String hive, @Nullable String servlet, @Nullable String instance) {
        Cluster cluster = parts.colony().cluster().orElse(null);
        if (cluster == null) {
            return refusal(Status.NOT_FOUND, "Only a running gateway takes commands");
        }
        try {
            Map<String, Object> answer = new LinkedHashMap<>(Map.of("status", Status.ACCEPTED.label()));
            switch (command) {
                case "spawn" ->
                    answer.put(
                            "instance",
                            cluster.spawn(need("hive", hive), need("servlet", servlet))
                                    .join());
                case "list" ->
                    answer.put("instances", cluster.list(need("hive", hive)).join());
                case "stop" ->
                    cluster.stop(need("hive", hive), need("instance", instance)).join();
                case "activate" ->
                    cluster.activate(need("hive", hive), need("servlet", servlet))
                            .join();
                default -> throw new IllegalArgumentException("The commands are spawn, list, stop and activate");
            }
            return new WebEndpointResponse<>(answer);
        } catch (IllegalArgumentException e) {
            return refusal(Status.INVALID, String.valueOf(e.getMessage()));
        } catch (CompletionException e) {
            if (e.getCause() instanceof CallException refused) {
                return refusal(refused.status(), refused.reason());
            }
            throw e;
        }
    }

    private static String need(String field, @Nullable String value) {
        if (value == null || value.isBlank()) {
            throw new IllegalArgumentException("The command needs '" + field + "' in its JSON body");
        }
        return value;
    }

    private static WebEndpointResponse<Map<String, Object>> refusal(Status status, String reason) {
        int code = switch (status) {
            case INVALID -> 400;
            case NOT_FOUND -> 404;
            case FORBIDDEN -> 409;
            case BUSY, UNAVAILABLE -> 503;
            case TIMEOUT -> 504;
            default -> 502;
        };
        return new WebEndpointResponse<>(Map.of("status", status.label(), "reason", reason), code);
    }
}
