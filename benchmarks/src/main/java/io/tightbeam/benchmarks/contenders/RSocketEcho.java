package io.tightbeam.benchmarks.contenders;

import static java.util.Objects.requireNonNull;

import io.netty.buffer.ByteBufUtil;
import io.netty.handler.ssl.ClientAuth;
import io.netty.handler.ssl.SslContext;
import io.netty.handler.ssl.SslContextBuilder;
import io.netty.handler.ssl.SslProvider;
import io.rsocket.RSocket;
import io.rsocket.SocketAcceptor;
import io.rsocket.core.RSocketConnector;
import io.rsocket.core.RSocketServer;
import io.rsocket.frame.decoder.PayloadDecoder;
import io.rsocket.transport.netty.client.TcpClientTransport;
import io.rsocket.transport.netty.server.CloseableChannel;
import io.rsocket.transport.netty.server.TcpServerTransport;
import io.rsocket.util.ByteBufPayload;
import io.tightbeam.benchmarks.load.Echo;
import java.io.IOException;
import java.time.Duration;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;
import reactor.core.publisher.Mono;
import reactor.netty.tcp.TcpClient;
import reactor.netty.tcp.TcpServer;

/** RSocket's request-response with zero-copy payloads, BoringSSL and mutual TLS. */
public final class RSocketEcho implements Echo {
    private static final Duration PATIENCE = Duration.ofSeconds(60);

    private final CloseableChannel server;
    private final RSocket client;

    public RSocketEcho(Keys keys) throws IOException {
        SslContext serving = tls(
                keys,
                SslContextBuilder.forServer(keys.file("server.pem"), keys.file("server.key"))
                        .clientAuth(ClientAuth.REQUIRE));
        SslContext calling =
                tls(keys, SslContextBuilder.forClient().keyManager(keys.file("client.pem"), keys.file("client.key")));
        server = requireNonNull(RSocketServer.create(SocketAcceptor.forRequestResponse(Mono::just))
                .payloadDecoder(PayloadDecoder.ZERO_COPY)
                .bind(TcpServerTransport.create(
                        TcpServer.create().host("localhost").port(0).secure(spec -> spec.sslContext(serving))))
                .block(PATIENCE));
        client = requireNonNull(RSocketConnector.create()
                .payloadDecoder(PayloadDecoder.ZERO_COPY)
                .connect(TcpClientTransport.create(TcpClient.create()
                        .host("localhost")
                        .port(server.address().getPort())
                        .secure(spec -> spec.sslContext(calling))))
                .block(PATIENCE));
    }

    private static SslContext tls(Keys keys, SslContextBuilder builder) throws IOException {
        return builder.sslProvider(SslProvider.OPENSSL)
                .trustManager(keys.file("ca.pem"))
                .build();
    }

    @Override
    public void call(byte[] payload, BiConsumer<byte @Nullable [], @Nullable Throwable> reply) {
        client.requestResponse(ByteBufPayload.create(payload))
                .subscribe(
                        answer -> {
                            byte[] bytes = ByteBufUtil.getBytes(answer.data());
                            answer.release();
                            reply.accept(bytes, null);
                        },
                        failure -> reply.accept(null, failure));
    }

    @Override
    public void close() {
        client.dispose();
        server.dispose();
    }
}
