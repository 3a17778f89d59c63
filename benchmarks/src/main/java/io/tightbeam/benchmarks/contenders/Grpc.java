package io.tightbeam.benchmarks.contenders;

import io.grpc.CallOptions;
import io.grpc.ClientCall;
import io.grpc.ManagedChannel;
import io.grpc.ManagedChannelBuilder;
import io.grpc.MethodDescriptor;
import io.grpc.Server;
import io.grpc.ServerBuilder;
import io.grpc.ServerCallHandler;
import io.grpc.ServerServiceDefinition;
import io.grpc.TlsChannelCredentials;
import io.grpc.TlsServerCredentials;
import io.grpc.netty.shaded.io.grpc.netty.NettyChannelBuilder;
import io.grpc.netty.shaded.io.grpc.netty.NettyServerBuilder;
import io.grpc.netty.shaded.io.netty.channel.epoll.Epoll;
import io.grpc.netty.shaded.io.netty.handler.ssl.OpenSsl;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.net.InetSocketAddress;

/** A gRPC server of one method and its channel, on epoll with BoringSSL and mutual TLS. Messages are plain bytes. */
final class Grpc implements MethodDescriptor.Marshaller<byte[]> {
    /** The default threshold of 32 KiB would stop a stream after every chunk. */
    private static final CallOptions OPTIONS = CallOptions.DEFAULT.withOnReadyThreshold(256 * 1024);

    private final MethodDescriptor<byte[], byte[]> method;
    private final Server server;
    private final ManagedChannel channel;

    Grpc(Keys keys, boolean direct, MethodDescriptor.MethodType type, ServerCallHandler<byte[], byte[]> handler)
            throws IOException {
        Epoll.ensureAvailability();
        OpenSsl.ensureAvailability();
        method = MethodDescriptor.newBuilder(this, this)
                .setType(type)
                .setFullMethodName("bench/call")
                .build();
        ServerBuilder<?> serving = NettyServerBuilder.forAddress(
                        new InetSocketAddress("localhost", 0),
                        TlsServerCredentials.newBuilder()
                                .keyManager(keys.file("server.pem"), keys.file("server.key"))
                                .trustManager(keys.file("ca.pem"))
                                .clientAuth(TlsServerCredentials.ClientAuth.REQUIRE)
                                .build())
                .addService(ServerServiceDefinition.builder("bench")
                        .addMethod(method, handler)
                        .build());
        server = (direct ? serving.directExecutor() : serving).build().start();
        ManagedChannelBuilder<?> calling = NettyChannelBuilder.forAddress(
                        "localhost",
                        server.getPort(),
                        TlsChannelCredentials.newBuilder()
                                .keyManager(keys.file("client.pem"), keys.file("client.key"))
                                .trustManager(keys.file("ca.pem"))
                                .build())
                .disableRetry();
        channel = (direct ? calling.directExecutor() : calling).build();
    }

    /** It has no deadline, though every tightbeam call does. */
    ClientCall<byte[], byte[]> newCall() {
        return channel.newCall(method, OPTIONS);
    }

    @Override
    public InputStream stream(byte[] value) {
        return new ByteArrayInputStream(value);
    }

    @Override
    public byte[] parse(InputStream stream) {
        try {
            byte[] value = new byte[stream.available()];
            stream.readNBytes(value, 0, value.length);
            return value;
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    void close() {
        channel.shutdownNow();
        server.shutdownNow();
    }
}
