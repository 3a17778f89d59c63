package io.tightbeam.crypto.internal.trust;

import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.net.ConnectException;
import java.nio.channels.UnresolvedAddressException;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;

class FetcherTest {
    @Test
    void failedLookupIsCalledThat() {
        Throwable asTheClientReportsIt =
                new ConnectException().initCause(new ConnectException().initCause(new UnresolvedAddressException()));

        assertThatThrownBy(() ->
                        new Fetcher(Duration.ofMinutes(1)).await(CompletableFuture.failedFuture(asTheClientReportsIt)))
                .hasMessage("its host name does not resolve");
    }
}
