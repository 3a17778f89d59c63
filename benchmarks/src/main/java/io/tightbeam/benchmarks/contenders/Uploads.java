package io.tightbeam.benchmarks.contenders;

import io.grpc.MethodDescriptor;
import io.grpc.stub.ClientCallStreamObserver;
import io.grpc.stub.ClientCalls;
import io.grpc.stub.ClientResponseObserver;
import io.grpc.stub.ServerCalls;
import io.grpc.stub.StreamObserver;
import io.tightbeam.benchmarks.load.Work;
import io.tightbeam.servlet.Server;
import io.tightbeam.servlet.Servlet;
import io.tightbeam.transport.Client;
import io.tightbeam.transport.ServletRef;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.Objects;
import java.util.SplittableRandom;
import java.util.function.Consumer;
import java.util.zip.CRC32C;
import org.jspecify.annotations.Nullable;
import reactor.adapter.JdkFlowAdapter;
import reactor.core.publisher.Flux;

/** Streams of 64 KiB chunks, each answered with its checksum. Both contenders use their default threading. */
public final class Uploads {
    public static final int MEBIBYTES = 16;

    private static final byte[] CHUNK = new byte[64 * 1024];
    private static final int CHUNKS = MEBIBYTES * 16;
    private static final long CHECKSUM;

    static {
        new SplittableRandom(1).nextBytes(CHUNK);
        CRC32C crc = new CRC32C();
        for (int i = 0; i < CHUNKS; i++) {
            crc.update(CHUNK);
        }
        CHECKSUM = crc.getValue();
    }

    private Uploads() {}

    private static @Nullable Throwable check(@Nullable Long checksum, @Nullable Throwable failure) {
        return failure != null || Objects.equals(checksum, CHECKSUM) ? failure : new AssertionError("A wrong checksum");
    }

    public static Work tightbeam(Keys keys) {
        Server server = TightbeamEcho.server(keys)
                .servlet(Servlet.builder("sink", ByteBuffer.class, Long.class)
                        .handleStream((chunks, exchange) -> JdkFlowAdapter.flowPublisherToFlux(chunks)
                                .collect(CRC32C::new, CRC32C::update)
                                .map(CRC32C::getValue)
                                .toFuture()))
                .start();
        Client client = Client.builder(server.address())
                .security(keys.security("client"))
                .deadline(Duration.ofSeconds(60))
                .build();
        ServletRef<ByteBuffer, Long> sink = client.servlet("sink", ByteBuffer.class, Long.class);
        return new Work() {
            @Override
            public void start(int lane, Consumer<@Nullable Throwable> done) {
                sink.stream(JdkFlowAdapter.publisherToFlowPublisher(
                                Flux.range(0, CHUNKS).map(i -> ByteBuffer.wrap(CHUNK))))
                        .whenComplete((checksum, failure) -> done.accept(check(checksum, failure)));
            }

            @Override
            public void close() {
                client.close();
                server.close();
            }
        };
    }

    public static Work grpc(Keys keys) throws IOException {
        Grpc grpc = new Grpc(
                keys,
                false,
                MethodDescriptor.MethodType.CLIENT_STREAMING,
                ServerCalls.asyncClientStreamingCall(GrpcSink::new));
        return new Work() {
            @Override
            public void start(int lane, Consumer<@Nullable Throwable> done) {
                ClientCalls.asyncClientStreamingCall(grpc.newCall(), new GrpcSource(done));
            }

            @Override
            public void close() {
                grpc.close();
            }
        };
    }

    private static final class GrpcSink implements StreamObserver<byte[]> {
        private final StreamObserver<byte[]> reply;
        private final CRC32C crc = new CRC32C();

        GrpcSink(StreamObserver<byte[]> reply) {
            this.reply = reply;
        }

        @Override
        public void onNext(byte[] chunk) {
            crc.update(chunk);
        }

        @Override
        public void onError(Throwable failure) {
            // The client reports it.
        }

        @Override
        public void onCompleted() {
            reply.onNext(ByteBuffer.allocate(8).putLong(crc.getValue()).array());
            reply.onCompleted();
        }
    }

    private static final class GrpcSource implements ClientResponseObserver<byte[], byte[]> {
        private final Consumer<@Nullable Throwable> done;
        private int sent;
        private @Nullable Long checksum;

        GrpcSource(Consumer<@Nullable Throwable> done) {
            this.done = done;
        }

        @Override
        public void beforeStart(ClientCallStreamObserver<byte[]> stream) {

            stream.setOnReadyHandler(() -> {
                while (sent < CHUNKS && stream.isReady()) {
                    stream.onNext(CHUNK);
                    if (++sent == CHUNKS) {
                        stream.onCompleted();
                    }
                }
            });
        }

        @Override
        public void onNext(byte[] reply) {
            checksum = ByteBuffer.wrap(reply).getLong();
        }

        @Override
        public void onError(Throwable failure) {
            done.accept(failure);
        }

        @Override
        public void onCompleted() {
            done.accept(check(checksum, null));
        }
    }
}
